/* 16 KiB of flash and 4 KiB of RAM, which is far less than the board has. */
MEMORY {
    flash (rx) : ORIGIN = 0, LENGTH = 16K
    ram (rw) : ORIGIN = 0x20000000, LENGTH = 4K
}

serial = 0x40004000;
enable_interrupts = 0xe000e100;
raise_interrupts = 0xe000e200;
reset_control = 0xe000ed0c;

SECTIONS {
    .text : { LONG(ORIGIN(ram) + LENGTH(ram)) KEEP(*(.vectors)) *(.text*) *(.rodata*) } > flash
    .data : { data_start = .; *(.data*) data_end = .; } > ram AT > flash
    .bss : { *(.bss*) bss_end = .; } > ram
    data_in_flash = LOADADDR(.data);
}
