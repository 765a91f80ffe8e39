/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An option ROM that tells the size of memory as an early 486's BIOS does. INT
 * 15h has no function E820h. It has no E801h either, or with -DE801_IN_AX_BX one
 * that leaves CX and DX as they were. The last byte is for the checksum.
 */
#define INT15_VECTOR	(0x15 * 4)
#define UNSUPPORTED	0x86

	.code16
	.byte	0x55, 0xaa, 1

install:
	push	%es
	pushw	$0
	pop	%es
	pushl	%es:INT15_VECTOR
	popl	%cs:bios
	push	%cs
	pushw	$int15
	popl	%es:INT15_VECTOR
	pop	%es
	lret

int15:
	cmp	$0xe8, %ah
	je	newer_function
	ljmp	*%cs:bios

newer_function:
	sti
#ifdef E801_IN_AX_BX
	cmp	$0x01, %al
	jne	refuse
	push	%cx
	push	%dx
	pushf
	lcall	*%cs:bios
	pop	%dx
	pop	%cx
	lret	$2
#endif
refuse:
	mov	$UNSUPPORTED, %ah
	stc
	lret	$2

bios:	.long	0
	.org	511
