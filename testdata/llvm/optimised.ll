; As an optimising compiler writes: `phi`s that exchange their values, `switch`, `select`, floats and structures.
source_filename = "optimised.c"
%struct.pair = type { i8, i64 }

@format = private constant [18 x i8] c"%d %ld %.2f %05u\0A\00"
@pair = internal global %struct.pair { i8 -3, i64 1099511627776 }
@padded = global <{ i32, [7 x i32] }> <{ i32 5, [7 x i32] zeroinitializer }>
@chosen = global i32 (i32)* @classify

declare i32 @printf(i8* nocapture readonly, ...) #0
declare void @llvm.memset.p0i8.i64(i8*, i8, i64, i1)

define internal i32 @classify(i32 noundef %n) nounwind {
entry:
  switch i32 %n, label %other [
    i32 1, label %end
    i32 -2, label %end
    i32 7, label %other
  ]
other:
  %shifted = shl nuw i32 %n, 4
  %back = lshr exact i32 %shifted, 1
  br label %end
end:
  %class = phi i32 [ -1, %entry ], [ -1, %entry ], [ %back, %other ]
  ret i32 %class
}

define i32 @main() #0 {
entry:
  %row = alloca [4 x i32], align 16
  %bytes = bitcast [4 x i32]* %row to i8*
  call void @llvm.memset.p0i8.i64(i8* align 16 %bytes, i8 -1, i64 16, i1 false)
  %function = load i32 (i32)*, i32 (i32)** @chosen
  br label %loop
loop:
  %a = phi i32 [ 1, %entry ], [ %b, %loop ]
  %b = phi i32 [ 7, %entry ], [ %a, %loop ]
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %class = tail call i32 %function(i32 %a)
  %field = getelementptr %struct.pair, %struct.pair* @pair, i32 0, i32 1
  %large = load i64, i64* %field, !annotation !0
  %quotient = ashr i64 %large, %i
  %real = sitofp i32 %class to float
  %scaled = fmul fast float %real, 0x3FD0000000000000
  %negated = fneg float %scaled
  %is_low = fcmp ult float %scaled, 1.5e0
  %size = select i1 %is_low, float %negated, float %scaled
  %double = fpext float %size to double
  %cell = getelementptr [4 x i32], [4 x i32]* %row, i64 0, i64 %i
  %ones = load i32, i32* %cell
  %first = load i32, i32* bitcast (<{ i32, [7 x i32] }>* @padded to i32*)
  %mixed = xor i32 %ones, %first
  %rest = urem i32 %mixed, 1000
  call i32 (i8*, ...) @printf(i8* getelementptr ([18 x i8], [18 x i8]* @format, i32 0, i32 0), i32 %class, i64 %quotient, double %double, i32 %rest)
  store [4 x i32] [i32 9, i32 0, i32 12, i32 0], [4 x i32]* %row
  %next = add i64 %i, 1
  %goes_on = icmp ult i64 %next, 3
  br i1 %goes_on, label %loop, label %exit
exit:
  %all = sext i1 true to i32
  %status = and i32 %all, %b
  ret i32 %status
}

attributes #0 = { nounwind "frame-pointer"="all" }
!0 = !{!"plain"}
