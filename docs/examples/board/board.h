/* The little that the example needs of Arm's MPS2 board with a Cortex-M4, which QEMU emulates as mps2-an386. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

/* The program. When it returns, the board resets. */
void run(void);

/* These wait for the serial line. An interrupt puts what arrives in a ring buffer, from which the first takes it. */
uint8_t serial_get(void);
void serial_print(const char *text);
void serial_print_number(uint32_t number);

#endif
