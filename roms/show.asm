; Shows a picture in mode 13h, waits for a key, and goes back to text. It runs on an 8086.
; The exporter pads this code to 256 bytes, then appends 768 bytes of palette and 64,000 pixels.
; show.hex holds the assembled bytes: after an edit, run `make roms`.
        cpu 8086
        org 100h

PALETTE equ 100h + 256
PIXELS  equ PALETTE + 768

        cld
        mov ax, 0013h
        int 10h

        mov si, PALETTE         ; the screen is still black, so the DAC can change at any time
        mov dx, 3C8h
        xor al, al
        out dx, al
        inc dx
        mov cx, 768
.color: lodsb
        out dx, al
        loop .color

        mov ax, 0A000h
        mov es, ax
        mov si, PIXELS
        xor di, di
        mov cx, 320 * 200 / 2
        rep movsw

        xor ah, ah
        int 16h
        mov ax, 0003h
        int 10h
        mov ax, 4C00h
        int 21h
