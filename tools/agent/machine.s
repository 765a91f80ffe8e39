! SPDX-License-Identifier: GPL-2.0-only
!
! The entry point, the port loops and the calls into the BIOS: see machine.h.
! All of it is for the 8086. Arguments are on the stack, the result is in AX,
! and SI, DI, BP and ES, which equals DS, are kept.

BIOS_DATA	= $40
BIOS_TICKS	= $6C
STACK_BYTES	= 2048

DISK_STATUS	= 7
UART_STATUS	= 5
STATUS_DATA	= $01
STATUS_ROOM	= $20
FLAG		= $C0
ESCAPE		= $C1
ESCAPE_XOR	= $20

! struct uart_run
RUN_PORT	= 0
RUN_CRC_LOW	= 2
RUN_CRC_HIGH	= 4
RUN_ESCAPE	= 6
RUN_AT		= 8
RUN_END		= 10

	.text

! This is a .COM, at offset 100h. DOS puts INT 20h at offset 0, and the boot
! sector puts 0 there.
	entry	_main
	export	_main
_main:	cld
	cmp	sp,#__end+STACK_BYTES
	jb	done
	mov	di,#__edata
	mov	cx,#__end
	sub	cx,di
	xor	al,al
	rep
	stosb
	push	[0]
	call	_agent_main
	pop	ax
done:	cmp	word ptr [0],#0
	jz	stop
	int	$20
stop:	hlt
	jmp	stop

! Add the byte in AL to the CRC in BP:CX. BX is lost.
	macro	add_to_crc
	xor	cl,al
	mov	bl,cl
	xor	bh,bh
	shl	bx,#1
	xchg	ax,bp
	mov	cl,ch
	mov	ch,al
	mov	al,ah
	xor	ah,ah
	xor	cx,[bx+_uart_crc_low]
	xor	ax,[bx+_uart_crc_high]
	xchg	ax,bp
	mend

! An 8088 has 414 cycles for a byte at 115,200 baud.
	export	_uart_send
_uart_send:
	mov	bx,sp
	mov	bx,[bx+2]
	push	bp
	push	si
	push	di
	push	bx
	mov	dx,[bx+RUN_PORT]
	add	dx,#UART_STATUS
	mov	cx,[bx+RUN_CRC_LOW]
	mov	bp,[bx+RUN_CRC_HIGH]
	mov	si,[bx+RUN_AT]
	mov	di,[bx+RUN_END]
send_next:
	lodsb
	add_to_crc
	mov	bx,#_uart_escaped
	mov	ah,al
	xlat
	test	al,al
	jnz	send_escape
send_byte:
	in	al,dx
	test	al,#STATUS_ROOM
	jz	send_byte
	mov	al,ah
	sub	dl,#UART_STATUS
	out	dx,al
	add	dl,#UART_STATUS
	cmp	si,di
	jne	send_next
	pop	bx
	mov	[bx+RUN_CRC_LOW],cx
	mov	[bx+RUN_CRC_HIGH],bp
	pop	di
	pop	si
	pop	bp
	ret
send_escape:
	in	al,dx
	test	al,#STATUS_ROOM
	jz	send_escape
	mov	al,#ESCAPE
	sub	dl,#UART_STATUS
	out	dx,al
	add	dl,#UART_STATUS
	xor	ah,#ESCAPE_XOR
	jmp	send_byte

! AH is what the next byte is XORed with, and SI the end of the room.
	export	_uart_receive
_uart_receive:
	mov	bx,sp
	mov	bx,[bx+2]
	push	bp
	push	si
	push	di
	push	bx
	mov	dx,[bx+RUN_PORT]
	add	dx,#UART_STATUS
	mov	cx,[bx+RUN_CRC_LOW]
	mov	bp,[bx+RUN_CRC_HIGH]
	mov	ah,[bx+RUN_ESCAPE]
	mov	di,[bx+RUN_AT]
	mov	si,[bx+RUN_END]
	mov	byte ptr marks_left,#0
	cli
receive_next:
	xor	bl,bl
receive_poll:
	in	al,dx
	test	al,#STATUS_DATA
	jz	receive_none
receive_byte:
	sub	dl,#UART_STATUS
	in	al,dx
	add	dl,#UART_STATUS
	mov	bl,al
	and	bl,#$FE
	cmp	bl,#FLAG
	je	receive_mark
	xor	al,ah
	xor	ah,ah
	stosb
	add_to_crc
	cmp	di,si
	jne	receive_next
receive_frame:
	mov	dx,#1
	jmp	receive_end
receive_none:
	dec	bl
	jnz	receive_poll
	! The line has paused, so let the timer and the keyboard in.
	push	ds
	mov	bx,#BIOS_DATA
	mov	ds,bx
	mov	bl,[BIOS_TICKS]
	sti
receive_wait:
	in	al,dx
	test	al,#STATUS_DATA
	jnz	receive_resume
	cmp	bl,[BIOS_TICKS]
	je	receive_wait
	pop	ds
receive_still:
	xor	dx,dx
receive_end:
	sti
	pop	bx
	mov	[bx+RUN_CRC_LOW],cx
	mov	[bx+RUN_CRC_HIGH],bp
	mov	[bx+RUN_ESCAPE],ah
	mov	[bx+RUN_AT],di
	xchg	ax,dx
	pop	di
	pop	si
	pop	bp
	ret
receive_resume:
	cli
	pop	ds
	jmp	receive_byte
receive_mark:
	mov	ah,#ESCAPE_XOR
	cmp	al,#FLAG
	jne	receive_count
	xor	ah,ah
	! Nothing has come yet if the CRC has its first value.
	mov	bx,cx
	and	bx,bp
	inc	bx
	jnz	receive_frame
receive_count:
	! Endless flags must not keep the interrupts off for ever.
	dec	byte ptr marks_left
	jz	receive_let_in
	br	receive_next
receive_let_in:
	sti
	nop
	cli
	br	receive_next

	export	_port_in
_port_in:
	mov	bx,sp
	mov	dx,[bx+2]
	in	al,dx
	xor	ah,ah
	ret

	export	_port_out
_port_out:
	mov	bx,sp
	mov	dx,[bx+2]
	mov	al,[bx+4]
	out	dx,al
	ret

	macro	read_4_words
	in	ax,dx
	stosw
	in	ax,dx
	stosw
	in	ax,dx
	stosw
	in	ax,dx
	stosw
	mend

	export	_port_read_sector
_port_read_sector:
	mov	bx,sp
	push	di
	mov	dx,[bx+2]
	mov	di,[bx+4]
	mov	cx,#21
read_more:
	read_4_words
	read_4_words
	read_4_words
	loop	read_more
	in	ax,dx
	stosw
	in	ax,dx
	stosw
	in	ax,dx
	stosw
	add	dl,#DISK_STATUS
	in	al,dx
	sub	dl,#DISK_STATUS
	xchg	ax,cx
	in	ax,dx
	stosw
	xchg	ax,cx
	xor	ah,ah
	pop	di
	ret

	macro	write_4_words
	lodsw
	out	dx,ax
	lodsw
	out	dx,ax
	lodsw
	out	dx,ax
	lodsw
	out	dx,ax
	mend

	export	_port_write_sector
_port_write_sector:
	mov	bx,sp
	push	si
	mov	dx,[bx+2]
	mov	si,[bx+4]
	mov	cx,#16
write_more:
	write_4_words
	write_4_words
	write_4_words
	write_4_words
	loop	write_more
	pop	si
	ret

	export	_port_spin
_port_spin:
	mov	bx,sp
	mov	dx,[bx+2]
	push	ds
	mov	ax,#BIOS_DATA
	mov	ds,ax
	mov	ah,[BIOS_TICKS]
spin_more:
	in	al,dx
	test	al,al
	jns	spin_end
	cmp	ah,[BIOS_TICKS]
	je	spin_more
spin_end:
	pop	ds
	ret

! Every PC has port 61h, and takes most of a microsecond to read it.
	export	_port_pause
_port_pause:
	mov	cx,#14
pause_more:
	in	al,$61
	loop	pause_more
	ret

! If the count wraps meanwhile, the interrupt changes the ticks.
	export	_timer_read
_timer_read:
	mov	bx,sp
	mov	bx,[bx+2]
	push	ds
	mov	ax,#BIOS_DATA
	mov	ds,ax
timer_again:
	mov	dx,[BIOS_TICKS]
	cli
	xor	al,al
	out	$43,al
	in	al,$61
	in	al,$40
	mov	cl,al
	in	al,$61
	in	al,$40
	sti
	mov	ch,al
	nop
	cmp	dx,[BIOS_TICKS]
	jne	timer_again
	pop	ds
	mov	[bx],cx
	mov	[bx+2],dx
	ret

	export	_timer_idle
_timer_idle:
	hlt
	ret

	export	_far_read
_far_read:
	mov	bx,sp
	push	ds
	mov	ax,[bx+2]
	mov	bx,[bx+4]
	mov	ds,ax
	mov	al,[bx]
	inc	bx
	mov	ah,[bx]
	pop	ds
	ret

	export	_far_write
_far_write:
	mov	bx,sp
	push	ds
	mov	dx,[bx+2]
	mov	ax,[bx+6]
	mov	bx,[bx+4]
	mov	ds,dx
	mov	[bx],ax
	pop	ds
	ret

	export	_own_segment
_own_segment:
	mov	ax,ds
	ret

	export	_own_offset
_own_offset:
	mov	bx,sp
	mov	ax,[bx+2]
	ret

! memcmp() would take an 8088 longer than the drive does.
	export	_sector_is_fill
_sector_is_fill:
	mov	bx,sp
	push	di
	mov	di,[bx+2]
	mov	al,[di]
	mov	ah,al
	mov	cx,#256
	repe
	scasw
	mov	ax,#0
	jne	fill_end
	inc	ax
fill_end:
	pop	di
	ret

	export	_sector_is_copy
_sector_is_copy:
	mov	bx,sp
	push	si
	push	di
	mov	di,[bx+2]
	lea	si,[di-512]
	mov	cx,#256
	repe
	cmpsw
	mov	ax,#0
	jne	copy_end
	inc	ax
copy_end:
	pop	di
	pop	si
	ret

! Old BIOSes lose registers that they should keep, and leave interrupts off.
	macro	save_all
	push	bp
	push	si
	push	di
	push	es
	push	ds
	mend

	macro	restore_all
	pop	ds
	pop	es
	pop	di
	pop	si
	pop	bp
	cld
	sti
	mend

	export	_bios_disk
_bios_disk:
	mov	bx,sp
	mov	bx,[bx+2]
	push	bx
	save_all
	mov	ax,[bx]
	mov	cx,[bx+4]
	mov	dx,[bx+6]
	mov	bx,[bx+2]
	stc
	int	$13
	restore_all
	push	bp
	mov	bp,sp
	xchg	bx,[bp+2]
	pop	bp
	mov	[bx],ax
	pop	[bx+2]
	mov	[bx+4],cx
	mov	[bx+6],dx
	sbb	ax,ax
	mov	[bx+8],ax
	ret

	export	_bios_putchar
_bios_putchar:
	mov	bx,sp
	mov	al,[bx+2]
	mov	ah,#$0E
	mov	bx,#7
	save_all
	int	$10
	restore_all
	ret

	export	_bios_getchar
_bios_getchar:
	save_all
	mov	ah,#1
	int	$16
	mov	ax,#0
	jz	key_end
	int	$16
	xor	ah,ah
key_end:
	restore_all
	ret

	.data
marks_left:
	.word	0
