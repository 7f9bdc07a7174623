; As a student's compiler writes: numbered values, a late `alloca`, and blocks without labels.
declare i32 @getint(...)
declare void @putint(i32)
declare void @putch(i32)
declare void @putstr(i8*)

@count = dso_local global i32 0, align 4
@grid = dso_local global [2 x [3 x i32]] [[3 x i32] [i32 1, i32 2, i32 3], [3 x i32] zeroinitializer]
@.str = private unnamed_addr constant [6 x i8] c"sum: \00", align 1

define dso_local i32 @sum([3 x i32]* %0, i32 %1) {
  %3 = alloca [3 x i32]*
  store [3 x i32]* %0, [3 x i32]* * %3
  %4 = alloca i32
  store i32 0, i32* %4
  %5 = alloca i32
  store i32 0, i32* %5
  br label %6
6:
  %7 = load i32, i32* %5
  %8 = icmp slt i32 %7, %1
  %9 = zext i1 %8 to i32
  %10 = icmp ne i32 %9, 0
  br i1 %10, label %11, label %done

  %12 = load [3 x i32]*, [3 x i32]** %3
  %13 = sdiv i32 %7, 3
  %14 = srem i32 %7, 3
  %15 = getelementptr inbounds [3 x i32], [3 x i32]* %12, i32 %13, i32 %14
  %16 = load i32, i32* %15
  %17 = load i32, i32* %4
  %18 = add nsw i32 %17, %16
  store i32 %18, i32* %4
  %19 = add i32 %7, 1
  store i32 %19, i32* %5
  br label %6
done:
  %result = load i32, i32* %4
  ret i32 %result
  ret i32 0
}

define dso_local i32 @main() {
entry:
  %read = call i32 (...) @getint()
  store i32 %read, i32* getelementptr ([2 x [3 x i32]], [2 x [3 x i32]]* @grid, i32 0, i32 1, i32 2)
  call void @putstr(i8* getelementptr inbounds ([6 x i8], [6 x i8]* @.str, i64 0, i64 0))
  %rows = getelementptr [2 x [3 x i32]], [2 x [3 x i32]]* @grid, i32 0, i32 0
  %sum = call i32 @sum([3 x i32]* %rows, i32 6)
  call void @putint(i32 %sum)
  %byte = alloca i8
  %narrow = trunc i32 %read to i8
  store i8 %narrow, i8* %byte
  %old = load i8, i8* %byte
  store i8 10, i8* %byte
  %newline = load i8, i8* %byte
  %wide = zext i8 %newline to i32
  call void @putch(i32 %wide)
  %signed = sext i8 %old to i32
  call void @putint(i32 %signed)
  %status = load i32, i32* @count
  ret i32 %status
}
