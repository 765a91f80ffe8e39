! SPDX-License-Identifier: GPL-2.0-only
!
! The floppy's boot sector. It loads the first file, WDAGENT.COM, as DOS would,
! but below 96 KB. mformat fills in the parameters, and the build defines
! AGENT_SECTORS.

LOAD_SEGMENT	= $0800
TRIES		= 5
DISKETTE_VECTOR	= $1E*4
DISKETTE_TABLE	= $0522
TABLE_BYTES	= 11

RESERVED	= $7C0E
NR_FATS		= $7C10
ROOT_ENTRIES	= $7C11
FAT_SECTORS	= $7C16
TRACK_SECTORS	= $7C18

	org	$7C00
	entry	start
start:	jmp	load
	nop
	.blkb	59

load:	cli
	cld
	xor	ax,ax
	mov	ss,ax
	mov	sp,#$7C00
	mov	es,ax
	mov	ds,ax

	! The BIOS's table may end a track before this floppy does.
	lds	si,[DISKETTE_VECTOR]
	mov	di,#DISKETTE_TABLE
	mov	cx,#TABLE_BYTES
	rep
	movsb
	mov	ds,ax
	mov	[DISKETTE_VECTOR+2],ax
	mov	word ptr [DISKETTE_VECTOR],#DISKETTE_TABLE
	mov	al,[TRACK_SECTORS]
	mov	[DISKETTE_TABLE+4],al
	sti

	! SI is the next sector to read, and DI counts those that are left.
	mov	al,[NR_FATS]
	mul	word ptr [FAT_SECTORS]
	add	ax,[RESERVED]
	mov	si,[ROOT_ENTRIES]
	mov	cl,#4
	shr	si,cl
	add	si,ax
	mov	di,#AGENT_SECTORS
	mov	ax,#LOAD_SEGMENT
	mov	es,ax
	mov	bx,#$100
next:	mov	bp,#TRIES
read:	mov	ax,si
	div	byte ptr [TRACK_SECTORS]
	mov	cl,ah
	inc	cl
	mov	dh,al
	and	dh,#1
	shr	al,#1
	mov	ch,al
	xor	dl,dl
	mov	ax,#$0201
	int	$13
	jc	failed
	add	bh,#2
	inc	si
	dec	di
	jnz	next

	cli
	push	es
	pop	ds
	push	es
	pop	ss
	mov	sp,#$FFFE
	sti
	mov	[0],di
	jmpi	$100,LOAD_SEGMENT

failed:	xor	ax,ax
	int	$13
	dec	bp
	jnz	read
	mov	si,#message
print:	lodsb
	test	al,al
	jz	stop
	mov	ah,#$0E
	mov	bx,#7
	int	$10
	jmp	print
stop:	hlt
	jmp	stop

message:
	.ascii	"wdagent: cannot read the floppy."
	.byte	0

	org	$7DFE
	.word	$AA55
