# The MIPS run-time library. runtime.rs copies the routines that a program needs, and turns each
# `la register, @name` into two real instructions. The input routines change only $v0, $v1, $a0-$a3, $t8 and $t9.

# routine rt_peek: $v0 = the next byte, or -1 at the end. Storing $v1 at 0($a2) then takes it.
rt_peek:
	la $a2, @input_position
	lw $v1, 0($a2)
rt_peek.again:
	la $a0, @input
	addu $v0, $a0, $v1
	lbu $v0, 0($v0)
	beq $v0, $zero, rt_peek.empty
	addiu $v1, $v1, 1
	li $a1, 13
	beq $v0, $a1, rt_peek.again	# carriage returns are dropped
	jr $ra
rt_peek.empty:
	j rt_refill
rt_peek.refilled:
	la $a2, @input_position
	sw $zero, 0($a2)
	li $v1, 0
	bne $v0, $zero, rt_peek.again
	addiu $v0, $zero, -1
	jr $ra

# routine rt_refill_line: reads a line to $a0. $v0 is 0 at the end of the input.
rt_refill:
	sb $zero, 0($a0)
	li $a1, BUFFER_BYTES
	li $v0, 8
	syscall
	lbu $v0, 0($a0)
	j rt_peek.refilled

# routine rt_refill_block: reads a block to $a0, and ends it with a zero. $v0 is 0 at the end of the input.
rt_refill:
	move $a1, $a0
	li $a0, 0
	li $a2, BUFFER_BYTES
	addiu $a2, $a2, -1
	li $v0, 14
	syscall
	slt $v1, $v0, $zero
	movn $v0, $zero, $v1
	addu $a1, $a1, $v0
	sb $zero, 0($a1)
	j rt_peek.refilled

# routine rt_read_char: $v0 = the next byte, or -1 at the end.
rt_read_char:
	move $a3, $ra
	jal rt_peek
	sw $v1, 0($a2)
	jr $a3

# routine rt_skip_line: takes everything up to and including the next newline.
rt_skip_line:
	move $a3, $ra
	li $t8, 10
rt_skip_line.next:
	jal rt_peek
	sw $v1, 0($a2)
	bltz $v0, rt_skip_line.done
	bne $v0, $t8, rt_skip_line.next
rt_skip_line.done:
	jr $a3

# routine rt_read_line: as fgets($a0, $a1, stdin).
rt_read_line:
	move $a3, $ra
	blez $a1, rt_read_line.return
	move $t8, $a0
	move $t9, $a1
rt_read_line.next:
	addiu $t9, $t9, -1
	beq $t9, $zero, rt_read_line.done
	jal rt_peek
	bltz $v0, rt_read_line.done
	sw $v1, 0($a2)
	sb $v0, 0($t8)
	addiu $t8, $t8, 1
	li $v1, 10
	bne $v0, $v1, rt_read_line.next
rt_read_line.done:
	sb $zero, 0($t8)
rt_read_line.return:
	jr $a3

# routine rt_read_int: $v0 = the next integer, as scanf("%d") reads it. $a0 is the source line, for a fault.
rt_read_int:
	move $a3, $ra
	la $v1, @reading_line
	sw $a0, 0($v1)
rt_read_int.space:
	jal rt_peek
	sltiu $a0, $v0, 33
	beq $a0, $zero, rt_read_int.sign
	sw $v1, 0($a2)
	j rt_read_int.space
rt_read_int.sign:
	addiu $t9, $v0, -45	# zero for a minus
	beq $t9, $zero, rt_read_int.signed
	li $a0, 43
	bne $v0, $a0, rt_read_int.first
rt_read_int.signed:
	sw $v1, 0($a2)
	jal rt_peek
rt_read_int.first:
	li $t8, 0
	addiu $v0, $v0, -48
	sltiu $a0, $v0, 10
	bne $a0, $zero, rt_read_int.digit
	la $v1, @reading_line
	lw $t8, 0($v1)
	la $t9, @bad_input
	j rt_fault
rt_read_int.digit:
	sw $v1, 0($a2)
	sll $a0, $t8, 2
	addu $t8, $t8, $a0
	sll $t8, $t8, 1
	addu $t8, $t8, $v0
	jal rt_peek
	addiu $v0, $v0, -48
	sltiu $a0, $v0, 10
	bne $a0, $zero, rt_read_int.digit
	subu $v0, $zero, $t8
	movn $v0, $t8, $t9
	jr $a3

# routine rt_bad_index: stops the program. $t8 is the source line.
rt_bad_index:
	la $t9, @bad_index
	j rt_fault

# routine rt_bad_divisor: stops the program. $t8 is the source line.
rt_bad_divisor:
	la $t9, @bad_divisor
	j rt_fault

# routine rt_fault: prints the source line $t8 and the message at $t9, and exits with 70.
rt_fault:
	la $a0, @error
	jal rt_say
	beq $t8, $zero, rt_fault.message
	la $a0, @at_line
	jal rt_say
	la $a0, @digits
	addiu $a0, $a0, 15
	li $a1, 10
rt_fault.digit:
	divu $t8, $a1
	mfhi $v0
	mflo $t8
	addiu $v0, $v0, 48
	addiu $a0, $a0, -1
	sb $v0, 0($a0)
	bne $t8, $zero, rt_fault.digit
	jal rt_say
rt_fault.message:
	move $a0, $t9
	jal rt_say
	li $a0, 70
	li $v0, 17
	syscall

# routine rt_say_stdout: prints the string at $a0.
rt_say:
	li $v0, 4
	syscall
	jr $ra

# routine rt_say_stderr: writes the string at $a0 to standard error.
rt_say:
	move $a1, $a0
	addiu $a2, $zero, -1
rt_say.measure:
	addiu $a2, $a2, 1
	addu $v0, $a1, $a2
	lbu $v0, 0($v0)
	bne $v0, $zero, rt_say.measure
	li $a0, 2
	li $v0, 15
	syscall
	jr $ra
