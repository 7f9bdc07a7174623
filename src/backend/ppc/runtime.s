# The PowerPC run-time library: thin wrappers around libc. A program gets only the routines that it needs.

# routine rt.print_int: prints %r3.
rt.print_int:
	mr %r4, %r3
	lis %r3, rt.print_int.format@ha
	addi %r3, %r3, rt.print_int.format@l
	crclr 6	# no float is among the variable arguments
	b printf
rt.print_int.format:
	.asciz "%d"
	.align 2

# routine rt.print_char: prints the low byte of %r3.
rt.print_char:
	b putchar

# routine rt.print_string: prints the string at %r3.
rt.print_string:
	lis %r4, stdout@ha
	lwz %r4, stdout@l(%r4)
	b fputs

# routine rt.read_char: %r3 = the next byte, or -1 at the end. Carriage returns are dropped.
rt.read_char:
	mflr %r0
	stw %r0, 4(%r1)
	stwu %r1, -32(%r1)
rt.read_char.again:
	bl getchar
	cmpwi %r3, 13
	beq rt.read_char.again
	b rt.return

# routine rt.peek: the same, but leaves the byte to be read again.
rt.peek:
	mflr %r0
	stw %r0, 4(%r1)
	stwu %r1, -32(%r1)
	bl rt.read_char
	lis %r4, stdin@ha
	lwz %r4, stdin@l(%r4)
	bl ungetc
	b rt.return

# routine rt.skip_line: takes everything up to and including the next newline.
rt.skip_line:
	mflr %r0
	stw %r0, 4(%r1)
	stwu %r1, -32(%r1)
rt.skip_line.next:
	bl getchar
	cmpwi %r3, 0
	blt rt.return
	cmpwi %r3, 10
	bne rt.skip_line.next
	b rt.return

# routine rt.read_line: as fgets(%r3, %r4, stdin).
rt.read_line:
	cmpwi %r4, 0
	blelr
	mflr %r0
	stw %r0, 4(%r1)
	stwu %r1, -32(%r1)
	add %r4, %r3, %r4
	addi %r4, %r4, -1
	stw %r4, 12(%r1)	# the last byte of the buffer
	mr %r4, %r3
rt.read_line.next:
	lwz %r5, 12(%r1)
	cmpw %r4, %r5
	beq rt.read_line.done
	stw %r4, 8(%r1)
	bl rt.read_char
	lwz %r4, 8(%r1)
	cmpwi %r3, 0
	blt rt.read_line.done
	stb %r3, 0(%r4)
	addi %r4, %r4, 1
	cmpwi %r3, 10
	bne rt.read_line.next
rt.read_line.done:
	li %r3, 0
	stb %r3, 0(%r4)
	b rt.return

# routine rt.read_int: %r3 = the next integer. On entry it is the source line, for a fault.
rt.read_int:
	mflr %r0
	stw %r0, 4(%r1)
	stwu %r1, -32(%r1)
	stw %r3, 8(%r1)
	lis %r3, rt.read_int.format@ha
	addi %r3, %r3, rt.read_int.format@l
	addi %r4, %r1, 16
	crclr 6
	bl scanf
	cmpwi %r3, 1
	lwz %r3, 20(%r1)	# the lower half, so that a number that is too long wraps
	beq rt.return
	lwz %r3, 8(%r1)
	bl rt.fault
	.asciz "expected an integer in the input"
rt.read_int.format:
	.asciz "%lld"
	.align 2

# routine rt.print_error: writes the low byte of %r3 to standard error.
rt.print_error:
	lis %r4, stderr@ha
	lwz %r4, stderr@l(%r4)
	b fputc

# routine rt.exit: ends the program with the status %r3.
rt.exit:
	b exit

# routine rt.allocate: %r3 = the address of %r3 bytes of the heap.
rt.allocate:
	b malloc

# routine rt.clock: %r3 = the low word of the time in milliseconds, or if %r3 is not 0 the high word.
rt.clock:
	mflr %r0
	stw %r0, 4(%r1)
	stwu %r1, -32(%r1)
	stw %r3, 8(%r1)
	addi %r3, %r1, 16
	li %r4, 0
	bl gettimeofday
	lwz %r4, 16(%r1)	# seconds
	lwz %r5, 20(%r1)	# microseconds
	li %r6, 1000
	divwu %r5, %r5, %r6
	mullw %r3, %r4, %r6
	mulhwu %r4, %r4, %r6
	addc %r3, %r3, %r5
	addze %r4, %r4
	lwz %r5, 8(%r1)
	cmpwi %r5, 0
	beq rt.return
	mr %r3, %r4
	b rt.return

# routine rt.return: closes the frame of one of these routines, and returns from it.
rt.return:
	addi %r1, %r1, 32
	lwz %r0, 4(%r1)
	mtlr %r0
	blr

# routine rt.bad_index: stops the program. %r3 is the source line.
rt.bad_index:
	bl rt.fault
	.asciz "index out of bounds"
	.align 2

# routine rt.bad_divisor: stops the program. %r3 is the source line.
rt.bad_divisor:
	bl rt.fault
	.asciz "division by zero"
	.align 2

# routine rt.fault: prints the source line %r3 and the message that follows the call, and exits with 70.
rt.fault:
	mflr %r31
	mr %r30, %r3
	stwu %r1, -16(%r1)
	li %r3, 0
	bl fflush
	li %r3, 2
	lis %r4, rt.fault.format@ha
	addi %r4, %r4, rt.fault.format@l
	mr %r5, %r30
	mr %r6, %r31
	crclr 6
	bl dprintf
	li %r3, 70
	bl exit
rt.fault.format:
	.asciz "run-time error at line %d: %s\n"
	.align 2
