# Installing and packaging.

PREFIX ?= /usr/local
VERSION := $(shell sed -n 's/.*define FORMIC_VERSION "\(.*\)"/\1/p' src/driver/session.h)
BIN = $(DESTDIR)$(PREFIX)/bin
SHARE = $(DESTDIR)$(PREFIX)/share

install: all ## install the program, its manual and its completion under DESTDIR and PREFIX
	$(BUILD)/formic doc --man > $(BUILD)/formic.1
	$(BUILD)/formic doc --bash > $(BUILD)/formic.bash
	umask 022 && mkdir -p "$(BIN)" "$(SHARE)/man/man1" "$(SHARE)/bash-completion/completions" "$(SHARE)/doc/formic"
	install -m 755 $(BUILD)/formic "$(BIN)/formic"
	install -m 644 $(BUILD)/formic.1 "$(SHARE)/man/man1/formic.1"
	install -m 644 $(BUILD)/formic.bash "$(SHARE)/bash-completion/completions/formic"
	cp -R $(wildcard *.md) LICENSE docs "$(SHARE)/doc/formic"
	chmod -R u=rwX,go=rX "$(SHARE)/doc/formic"

uninstall: ## remove what install put there
	rm -f "$(BIN)/formic" "$(SHARE)/man/man1/formic.1" "$(SHARE)/bash-completion/completions/formic"
	rm -rf "$(SHARE)/doc/formic"

DIST = formic-$(VERSION)
dist: ## make a source archive that builds without flex or bison
	@$(PACKAGES) install $(BUILD_NEEDS)
	@$(MAKE) $(PARALLEL) $(BUILD)/$(DIST).tar.gz
$(BUILD)/$(DIST).tar.gz: $(PARSERS) FORCE
	rm -rf $(BUILD)/$(DIST) && mkdir -p $(BUILD)/$(DIST)/prebuilt
	cp -R src elab formats tests docs Makefile $(wildcard *.md) LICENSE .ci .clang-* .gitignore $(BUILD)/$(DIST)
	cp $(PARSERS) $(BUILD)/gen/*.h $(BUILD)/$(DIST)/prebuilt
	tar -C $(BUILD) --exclude __pycache__ --sort name --owner 0 --group 0 --numeric-owner -czf $@ $(DIST)
	rm -rf $(BUILD)/$(DIST)

deb: ## make a Debian package
	@$(PACKAGES) install $(BUILD_NEEDS) deb
	rm -rf $(BUILD)/deb
	@$(MAKE) $(PARALLEL) install DESTDIR=$(BUILD)/deb/root PREFIX=/usr
	sh .ci/deb.sh $(BUILD)/deb $(VERSION)

.PHONY: install uninstall dist deb
