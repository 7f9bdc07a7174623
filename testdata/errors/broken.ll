@grid = global [2 x i32] [i32 1]              ; ERROR bad-llvm
@text = constant [3 x i8] c"a\n\00"           ; ERROR bad-llvm
@real = global float 0.1                      ; ERROR bad-llvm
@count = global i32 0
declare i32 @getint(...)
declare void @show(i32)
define void @show(i32 %n) {                   ; ERROR bad-llvm
  ret void
}
define i32 @text_of_each(i32 %n) {
  %copy = move i32 %n                         ; ERROR bad-llvm
  %half = div i32 %n, 2                       ; ERROR bad-llvm
  %sum = add i32 %n, i32 1                    ; ERROR bad-llvm
  %wide = zext i32 %n to i32                  ; ERROR bad-llvm
  %more = add i32 @count, 1                   ; ERROR bad-llvm
  %cell = getelementptr i32, i32* @count, i32 0, i32 0    ; ERROR bad-llvm
  store i8 1, i32* @count                     ; ERROR bad-llvm
  %none = store i32 1, i32* @count            ; ERROR bad-llvm
  %n = add i32 1, 1                           ; ERROR bad-llvm
  %pair = extractvalue {i32} undef, 0         ; ERROR unsupported
  br i32 %n, label %end, label %end           ; ERROR bad-llvm
end:
  ret void                                    ; ERROR bad-llvm
}
define i32 @numbers(i32 %0) {
  %1 = add i32 %0, 1                          ; ERROR bad-llvm
  ret i32 %1
}
define void @open() {
  %x = alloca i32
next:                                         ; ERROR bad-llvm
  ret void
}
define i32 @names() {
  %read = call i32 @getint()                  ; ERROR bad-llvm
  call void @shwo(i32 1)                      ; ERROR bad-llvm
  %test = icmp eq i32 %read, 0
  %sum = add i32 %test, %lost                 ; ERROR bad-llvm ERROR bad-llvm
  br label %nowhere                           ; ERROR bad-llvm
}
define i32 @flow(i1 %test) {
entry:
  br i1 %test, label %then, label %end
then:
  %one = add i32 0, 1
  br i1 %test, label %entry, label %end       ; ERROR bad-llvm
end:
  %short = phi i32 [1, %then]                 ; ERROR bad-llvm
  %stray = phi i32 [1, %then], [2, %end]      ; ERROR bad-llvm
  %two = add i32 %one, 1                      ; ERROR bad-llvm
  %late = phi i32 [1, %then], [2, %entry]     ; ERROR bad-llvm
  ret i32 %two
}
