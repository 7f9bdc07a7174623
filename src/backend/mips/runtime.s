# The MIPS run-time library. runtime.rs fills in the words in capitals, and copies the routines that a program needs.
# The routines change only $v0, $v1, $a0-$a3, $t8 and $t9. `rt.caller` holds what $ra was at the start: 0 in MARS alone.

# routine rt.peek: $v0 = the next byte, or -1 at the end. Storing $v1 at 0($a2) then takes it.
rt.peek:
	la $a2, rt.input_position
	lw $v1, 0($a2)
rt.peek.again:
	la $a0, rt.input
	addu $v0, $a0, $v1
	lbu $v0, 0($v0)
	beq $v0, $zero, rt.peek.empty
	addiu $v1, $v1, 1
	li $a1, 13
	beq $v0, $a1, rt.peek.again	# carriage returns are dropped
	jr $ra
rt.peek.empty:
	j REFILL
rt.peek.refilled:
	la $a2, rt.input_position
	sw $zero, 0($a2)
	li $v1, 0
	bne $v0, $zero, rt.peek.again
	addiu $v0, $zero, -1
	jr $ra

# routine rt.refill_line: reads a line to $a0. $v0 is 0 at the end of the input.
rt.refill_line:
	sb $zero, 0($a0)
	li $a1, BUFFER_BYTES
	li $v0, 8
	syscall
	lbu $v0, 0($a0)
	j rt.peek.refilled

# routine rt.refill_block: reads a block to $a0, and ends it with a zero. $v0 is 0 at the end of the input.
rt.refill_block:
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
	j rt.peek.refilled

# routine rt.refill_either: MARS cuts a long line short, and QtSpim's console gives only lines.
rt.refill_either:
	la $v0, rt.caller
	lw $v0, 0($v0)
	beq $v0, $zero, rt.refill_block
	j rt.refill_line

# routine rt.read_char: $v0 = the next byte, or -1 at the end.
rt.read_char:
	move $a3, $ra
	jal rt.peek
	sw $v1, 0($a2)
	jr $a3

# routine rt.skip_line: takes everything up to and including the next newline.
rt.skip_line:
	move $a3, $ra
	li $t8, 10
rt.skip_line.next:
	jal rt.peek
	sw $v1, 0($a2)
	bltz $v0, rt.skip_line.done
	bne $v0, $t8, rt.skip_line.next
rt.skip_line.done:
	jr $a3

# routine rt.read_line: as fgets($a0, $a1, stdin).
rt.read_line:
	move $a3, $ra
	blez $a1, rt.read_line.return
	move $t8, $a0
	move $t9, $a1
rt.read_line.next:
	addiu $t9, $t9, -1
	beq $t9, $zero, rt.read_line.done
	jal rt.peek
	bltz $v0, rt.read_line.done
	sw $v1, 0($a2)
	sb $v0, 0($t8)
	addiu $t8, $t8, 1
	li $v1, 10
	bne $v0, $v1, rt.read_line.next
rt.read_line.done:
	sb $zero, 0($t8)
rt.read_line.return:
	jr $a3

# routine rt.read_int: $v0 = the next integer, as scanf("%d") reads it. $a0 is the source line, for a fault.
rt.read_int:
	move $a3, $ra
	la $v1, rt.reading_line
	sw $a0, 0($v1)
rt.read_int.space:
	jal rt.peek
	sltiu $a0, $v0, 33
	beq $a0, $zero, rt.read_int.sign
	sw $v1, 0($a2)
	j rt.read_int.space
rt.read_int.sign:
	addiu $t9, $v0, -45	# zero for a minus
	beq $t9, $zero, rt.read_int.signed
	li $a0, 43
	bne $v0, $a0, rt.read_int.first
rt.read_int.signed:
	sw $v1, 0($a2)
	jal rt.peek
rt.read_int.first:
	li $t8, 0
	addiu $v0, $v0, -48
	sltiu $a0, $v0, 10
	bne $a0, $zero, rt.read_int.digit
	la $v1, rt.reading_line
	lw $t8, 0($v1)
	la $t9, rt.text.bad_input
	j rt.fault
rt.read_int.digit:
	sw $v1, 0($a2)
	sll $a0, $t8, 2
	addu $t8, $t8, $a0
	sll $t8, $t8, 1
	addu $t8, $t8, $v0
	jal rt.peek
	addiu $v0, $v0, -48
	sltiu $a0, $v0, 10
	bne $a0, $zero, rt.read_int.digit
	subu $v0, $zero, $t8
	movn $v0, $t8, $t9
	jr $a3

# routine rt.print_utf8: prints the string at $a0, which may go beyond ASCII.
rt.print_utf8:
	move $a1, $a0
rt.print_utf8.measure:
	subu $a2, $a0, $a1
	lbu $v0, 0($a0)
	addiu $a0, $a0, 1
	bne $v0, $zero, rt.print_utf8.measure
	la $v0, rt.caller
	lw $v0, 0($v0)
	beq $v0, $zero, rt.print_utf8.in_mars
	move $a0, $a1
	li $v0, 4	# QtSpim's console shows nothing of a write
	syscall
	jr $ra
rt.print_utf8.in_mars:
	li $a0, 1
	li $v0, 15	# its print_string would encode each byte again
	syscall
	jr $ra

# routine rt.print_byte: prints the low byte of $a0. A console needs the bytes of one UTF-8 character together.
rt.print_byte:
	andi $t9, $a0, 255
	sltiu $v0, $t9, 128
	beq $v0, $zero, rt.print_byte.gather
	move $a3, $ra
	jal rt.flush
	move $a0, $t9
	li $v0, 11
	syscall
	jr $a3
rt.print_byte.gather:
	la $a1, rt.gathered
	li $a2, 0
rt.print_byte.count:
	addu $v0, $a1, $a2
	lbu $v1, 0($v0)
	addiu $a2, $a2, 1
	bne $v1, $zero, rt.print_byte.count
	sb $t9, 0($v0)
	li $v0, 4
	beq $a2, $v0, rt.flush
	lbu $v0, 0($a1)
	sll $v0, $v0, 24
	clo $v0, $v0	# the first byte has a leading 1 for each byte of the character
	slt $v0, $a2, $v0
	beq $v0, $zero, rt.flush
	jr $ra

# routine rt.flush: prints the bytes that have been gathered, if there are any.
rt.flush:
	la $a1, rt.gathered
	lw $v0, 0($a1)
	sw $zero, 0($a1)
	la $a0, rt.character
	sw $v0, 0($a0)
	bne $v0, $zero, rt.print_utf8
	jr $ra

# routine rt.print_string: prints the gathered bytes, and then the string at $a0.
rt.print_string:
	move $a3, $ra
	move $t9, $a0
	jal rt.flush
	move $a0, $t9
	move $ra, $a3
	j rt.print_utf8

# routine rt.print_int: prints the gathered bytes, and then the integer $a0.
rt.print_int:
	move $a3, $ra
	move $t9, $a0
	jal rt.flush
	move $a0, $t9
	li $v0, 1
	syscall
	jr $a3

# routine rt.print_error: writes the low byte of $a0 to standard error.
rt.print_error:
	la $a1, rt.character
	sb $a0, 0($a1)
	li $a0, 2
	li $a2, 1
	li $v0, 15
	syscall
	jr $ra

# routine rt.exit: ends the program with the status $a0.
rt.exit:
	move $t8, $a0
	FLUSH
	move $a0, $t8
	li $v0, 17
	syscall

# routine rt.clock: $v0 = the low word of the time in milliseconds, or if $a0 is not 0 the high word.
rt.clock:
	move $a2, $a0
	j CLOCK
rt.clock.read:
	move $v0, $a0
	movn $v0, $a1, $a2
	jr $ra

# routine rt.clock_of_mars: reads the time to $a0 and $a1.
rt.clock_of_mars:
	li $v0, 30
	syscall
	j rt.clock.read

# routine rt.clock_if_any: spim has no clock, so there each reading takes a millisecond.
rt.clock_if_any:
	la $v0, rt.caller
	lw $v0, 0($v0)
	beq $v0, $zero, rt.clock_of_mars
	la $v0, rt.ticks
	lw $a0, 0($v0)
	addiu $a0, $a0, 1
	sw $a0, 0($v0)
	li $a1, 0
	j rt.clock.read

# routine rt.bad_index: stops the program. $t8 is the source line.
rt.bad_index:
	la $t9, rt.text.bad_index
	j rt.fault

# routine rt.bad_divisor: stops the program. $t8 is the source line.
rt.bad_divisor:
	la $t9, rt.text.bad_divisor
	j rt.fault

# routine rt.fault: prints the source line $t8 and the message at $t9, and exits with 70.
rt.fault:
	FLUSH
	la $a0, rt.text.error
	jal SAY
	beq $t8, $zero, rt.fault.message
	la $a0, rt.text.at_line
	jal SAY
	la $a0, rt.digits
	addiu $a0, $a0, 15
	li $a1, 10
rt.fault.digit:
	divu $t8, $a1
	mfhi $v0
	mflo $t8
	addiu $v0, $v0, 48
	addiu $a0, $a0, -1
	sb $v0, 0($a0)
	bne $t8, $zero, rt.fault.digit
	jal SAY
rt.fault.message:
	move $a0, $t9
	jal SAY
	li $a0, 70
	li $v0, 17
	syscall

# routine rt.say_stdout: prints the string at $a0.
rt.say_stdout:
	li $v0, 4
	syscall
	jr $ra

# routine rt.say_stderr: writes the string at $a0 to standard error.
rt.say_stderr:
	move $a1, $a0
	addiu $a2, $zero, -1
rt.say_stderr.measure:
	addiu $a2, $a2, 1
	addu $v0, $a1, $a2
	lbu $v0, 0($v0)
	bne $v0, $zero, rt.say_stderr.measure
	li $a0, 2
	li $v0, 15
	syscall
	jr $ra
