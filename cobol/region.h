/*
 * The region process in which COBOL programs run. It knows nothing of IMS: whatever a program asks for goes to the
 * system as a request, and the reply says which bytes of this process to change. The other end is
 * src/programs/cobol/region/frames.ts, which gives the layout of both.
 */
#include <stddef.h>
#include <stdio.h>

#include <gmp.h>
#include <libcob.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* An area that goes with a request. The reply may write to it. */
typedef struct {
  const void *data;
  size_t size;
  /* What it holds, if it is a numeric item. */
  int value;
  int is_numeric;
} argument;

argument area(const void *data, size_t size);
argument text(const char *string);
argument number(int value);

/* Sends a request and applies its reply. Gives the reply's result. */
int request(const char *name, const argument *arguments, size_t count);
#define REQUEST(name, ...) request(name, (argument[]){__VA_ARGS__}, COUNT_OF(((argument[]){__VA_ARGS__})))

/* Each closes the program's files, tells the system, and ends the scheduling's process. */
_Noreturn void end_program(int return_code);
_Noreturn void abend(const char *code, const char *reason);

void close_program_files(void);

/* Changes the signed digit of a zoned number from the form of a text transfer to GnuCOBOL's. */
void make_sign_native(const cob_field *field);

/* Loads the module at `path`, and finds an entry point in it. */
void *entry_point(const char *path, const char *name);

#define PATH_BYTES 4096
#define NAME_BYTES 128
