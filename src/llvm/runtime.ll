declare i32 @getchar()

declare i32 @putchar(i32)

declare i32 @printf(i8*, ...)

declare i32 @dprintf(i32, i8*, ...)

declare i32 @fflush(i8*)

declare void @exit(i32)

declare void @llvm.memset.p0i8.i64(i8*, i8, i64, i1)

@rt.integer = private constant [3 x i8] c"%d\00"

define void @putint(i32 %value) {
  %format = getelementptr [3 x i8], [3 x i8]* @rt.integer, i32 0, i32 0
  call i32 (i8*, ...) @printf(i8* %format, i32 %value)
  ret void
}

define void @putch(i32 %character) {
  call i32 @putchar(i32 %character)
  ret void
}

@rt.string = private constant [3 x i8] c"%s\00"

define void @putstr(i8* %text) {
  %format = getelementptr [3 x i8], [3 x i8]* @rt.string, i32 0, i32 0
  call i32 (i8*, ...) @printf(i8* %format, i8* %text)
  ret void
}

@rt.character = private constant [3 x i8] c"%c\00"

define void @rt.print_error(i32 %character) {
  %format = getelementptr [3 x i8], [3 x i8]* @rt.character, i32 0, i32 0
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* %format, i32 %character)
  ret void
}

; The character that has been looked at but not taken. A carriage return stands for none, since those are dropped.
@rt.next = private global i32 13

; The next character, which stays to be read, or -1 at the end.
define i32 @rt.peek() {
entry:
  br label %look
look:
  %next = load i32, i32* @rt.next
  %is_missing = icmp eq i32 %next, 13
  br i1 %is_missing, label %fetch, label %done
fetch:
  %fetched = call i32 @getchar()
  store i32 %fetched, i32* @rt.next
  br label %look
done:
  ret i32 %next
}

define i32 @getch() {
  %character = call i32 @rt.peek()
  store i32 13, i32* @rt.next
  ret i32 %character
}

; Takes the next character if it lies from `low` to `high`.
define i1 @rt.take_between(i32 %low, i32 %high) {
entry:
  %next = call i32 @rt.peek()
  %from_low = icmp sge i32 %next, %low
  %to_high = icmp sle i32 %next, %high
  %fits = and i1 %from_low, %to_high
  br i1 %fits, label %take, label %done
take:
  call i32 @getch()
  br label %done
done:
  ret i1 %fits
}

@rt.no_integer = private constant [50 x i8] c"run-time error: expected an integer in the input\0A\00"

define i32 @getint() {
entry:
  br label %space
space:
  %is_space = call i1 @rt.take_between(i32 0, i32 32)
  br i1 %is_space, label %space, label %minus
minus:
  %is_negative = call i1 @rt.take_between(i32 45, i32 45)
  br i1 %is_negative, label %digit, label %plus
plus:
  call i1 @rt.take_between(i32 43, i32 43)
  br label %digit
digit:
  %value = phi i32 [ 0, %minus ], [ 0, %plus ], [ %longer, %digit ]
  %has_digits = phi i1 [ false, %minus ], [ false, %plus ], [ true, %digit ]
  %character = call i32 @rt.peek()
  %tens = mul i32 %value, 10
  %ones = sub i32 %character, 48
  %longer = add i32 %tens, %ones
  %is_digit = call i1 @rt.take_between(i32 48, i32 57)
  br i1 %is_digit, label %digit, label %end
end:
  br i1 %has_digits, label %done, label %fail
fail:
  call void @rt.fail(i8* getelementptr ([50 x i8], [50 x i8]* @rt.no_integer, i32 0, i32 0), i32 0)
  unreachable
done:
  %opposite = sub i32 0, %value
  %result = select i1 %is_negative, i32 %opposite, i32 %value
  ret i32 %result
}

define void @rt.skip_line() {
entry:
  br label %take
take:
  %character = call i32 @getch()
  switch i32 %character, label %take [ i32 10, label %done  i32 -1, label %done ]
done:
  ret void
}

; As `fgets`.
define void @rt.read_line(i8* %buffer, i32 %size) {
entry:
  %room = sub i32 %size, 1
  br label %test
test:
  %length = phi i32 [ 0, %entry ], [ %longer, %keep ]
  %goes_on = phi i1 [ true, %entry ], [ %is_no_newline, %keep ]
  %end = getelementptr i8, i8* %buffer, i32 %length
  %has_room = icmp slt i32 %length, %room
  %wants_more = and i1 %goes_on, %has_room
  br i1 %wants_more, label %take, label %done
take:
  %character = call i32 @getch()
  %has_ended = icmp slt i32 %character, 0
  br i1 %has_ended, label %done, label %keep
keep:
  %byte = trunc i32 %character to i8
  store i8 %byte, i8* %end
  %longer = add i32 %length, 1
  %is_no_newline = icmp ne i32 %character, 10
  br label %test
done:
  store i8 0, i8* %end
  ret void
}

; Reports a fault after what has been printed, and ends the program.
define void @rt.fail(i8* %format, i32 %line) {
  call i32 @fflush(i8* null)
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* %format, i32 %line)
  call void @exit(i32 70)
  unreachable
}

@rt.bad_index = private constant [48 x i8] c"run-time error at line %d: index out of bounds\0A\00"

define void @rt.check_index(i32 %index, i32 %low, i32 %high, i32 %line) {
entry:
  %is_below = icmp slt i32 %index, %low
  %is_above = icmp sgt i32 %index, %high
  %is_outside = or i1 %is_below, %is_above
  br i1 %is_outside, label %fail, label %done
fail:
  call void @rt.fail(i8* getelementptr ([48 x i8], [48 x i8]* @rt.bad_index, i32 0, i32 0), i32 %line)
  unreachable
done:
  ret void
}

@rt.bad_divisor = private constant [45 x i8] c"run-time error at line %d: division by zero\0A\00"

; The smallest integer over -1 wraps around, where `sdiv` would crash.
define i32 @rt.divide(i32 %dividend, i32 %divisor, i32 %line) {
entry:
  switch i32 %divisor, label %divide [ i32 0, label %fail  i32 -1, label %negate ]
divide:
  %quotient = sdiv i32 %dividend, %divisor
  ret i32 %quotient
negate:
  %opposite = sub i32 0, %dividend
  ret i32 %opposite
fail:
  call void @rt.fail(i8* getelementptr ([45 x i8], [45 x i8]* @rt.bad_divisor, i32 0, i32 0), i32 %line)
  unreachable
}

define i32 @rt.remainder(i32 %dividend, i32 %divisor, i32 %line) {
  %quotient = call i32 @rt.divide(i32 %dividend, i32 %divisor, i32 %line)
  %whole = mul i32 %quotient, %divisor
  %remainder = sub i32 %dividend, %whole
  ret i32 %remainder
}
