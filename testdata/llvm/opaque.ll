; Pointers without types, as LLVM has them from version 15 on, and the library of the 2026 course.
declare i8 @get_char()
declare void @get_string(ptr, i32)
declare void @put_char(i8)
declare void @put_string(ptr)

define i32 @main() {
  %line = alloca [8 x i8]
  %holder = alloca ptr
  store ptr %line, ptr %holder
  call void @get_string(ptr %line, i32 4)
  %start = load ptr, ptr %holder
  %second = getelementptr i8, ptr %start, i32 1
  %next = call i8 @get_char()
  store i8 %next, ptr %second
  call void @put_string(ptr %line)
  call void @put_char(i8 10)
  ret i32 0
}
