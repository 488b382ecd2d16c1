BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS = -Wall -Wextra -Wconversion -pedantic
CPPFLAGS += -I. -I$(BUILD) -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700
LDLIBS += -lm -pthread

SOURCES = $(wildcard src/*/*.c elab/*/*.c)
GENERATED = $(BUILD)/gen/embedded.c $(if $(wildcard src/syntax/parser.y),$(BUILD)/gen/parser.c $(BUILD)/gen/lexer.c)
EMBEDDED = $(sort $(wildcard formats/*.fmc elab/runtime/*))
OBJECTS = $(SOURCES:%.c=$(BUILD)/%.o) $(GENERATED:.c=.o)

$(BUILD)/formic: $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

$(BUILD)/%.o: %.c | $(GENERATED)
	@mkdir -p $(@D)
	$(CC) -std=c11 $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/gen/%.o: $(BUILD)/gen/%.c | $(GENERATED)
	$(CC) -std=c11 $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/gen/parser.c: src/syntax/parser.y
	@mkdir -p $(@D)
	bison -Wall -Werror -d -o $@ $<

$(BUILD)/gen/lexer.c: src/syntax/lexer.l
	@mkdir -p $(@D)
	flex -o $@ $<

$(BUILD)/gen/embedded.c: src/base/embed.sh $(EMBEDDED)
	@mkdir -p $(@D)
	sh $< $(EMBEDDED) > $@

clean:
	rm -rf $(BUILD)

.PHONY: clean
.DELETE_ON_ERROR:
-include $(OBJECTS:.o=.d)
