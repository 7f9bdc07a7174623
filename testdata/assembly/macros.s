# As one writes for MARS: macros, .eqv, no `main`, commas left out, and a table of labels.
.eqv COUNT 4
.macro say (%text)
        .data
words:  .asciiz %text
        .text
        la $a0, words
        li $v0, 4
        syscall
.end_macro
.macro show %register
        move $a0 %register
        li $v0 1
        syscall
.end_macro

        .data
flag:   .byte 'y', -1
values: .word 3, 0x10, -7, 30
spare:  .half 9:3
        .align 2
cases:  .word even, odd

        .text
        li $s0, 0
next:   sll $t0, $s0, 2
        lw $s1, values($t0)
        show $s1
        andi $t1, $s1, 1
        sll $t1, $t1, 2
        lw $t1, cases($t1)
        jr $t1
even:   say(" # even, ")
        b more
odd:    say(" odd, ")
more:   addi $s0, $s0, 1
        blt $s0, COUNT, next
        la $t2, spare
        lh $t2, 4($t2)
        show $t2
        lb $a0, flag
        li $v0, 11
        syscall
