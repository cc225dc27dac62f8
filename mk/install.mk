# Installing and packaging, for systems with ELF and GNU binutils.

PREFIX ?= /usr/local
# The folder for libraries, relative to PREFIX.
LIBDIR ?= lib
OBJCOPY ?= objcopy
# Not nm, which hands the archive's bitcode to whatever LLVM plugin is installed.
READELF ?= readelf

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q}' Cargo.toml)
SONAME := libhunch.so.$(firstword $(subst ., ,$(VERSION)))
SYSTEM_LIBS := -lpthread -ldl -lm
LIBRARIES := build/lib/libhunch.a build/lib/libhunch.so
DIST_NAME = hunch-$(VERSION)-$(shell $(CC) -dumpmachine)

.PHONY: libraries install dist test-install

# Under sudo there is often no cargo, and what has been built before is installed as it is.
target/release/libhunch.a: $(if $(shell command -v $(CARGO)),build) ;

# Both libraries are made from one object in which only hunch_* is global. So the static one cannot clash with another
# Rust library in the same program, and cargo's own shared one needs no soname link to be used where it lies.
build/lib/hunch.o: target/release/libhunch.a
	@mkdir -p $(@D)
	$(READELF) -sW $< | sed -n 's/.* FUNC  *GLOBAL  *DEFAULT  *[0-9]* \(hunch_[a-z_]*\)$$/\1/p' > $(@D)/exports
	$(LD) -r --gc-sections --force-group-allocation $$(sed 's/^/-u /' $(@D)/exports) $< -o $@
	$(OBJCOPY) --keep-global-symbols=$(@D)/exports --strip-debug --remove-section='.llvm*' $@

build/lib/libhunch.a: build/lib/hunch.o
	rm -f $@
	$(AR) rcsD $@ $<

build/lib/libhunch.so: build/lib/hunch.o
	$(CC) -shared $(LDFLAGS) -Wl,-soname,$(SONAME),--gc-sections,--as-needed,-z,defs,-z,relro,-z,now $< \
		$(SYSTEM_LIBS) -o $@.$(VERSION)
	ln -sf libhunch.so.$(VERSION) $(@D)/$(SONAME)
	ln -sf $(SONAME) $@

libraries: $(LIBRARIES)

ROOT = $(DESTDIR)$(PREFIX)
LIBDIR_TO_PREFIX = $(shell echo '$(LIBDIR)' | sed 's|[^/]\+|..|g')
PC_PREFIX = $(PREFIX)
fill_in = sed -e 's|@VERSION@|$(VERSION)|; s|@SONAME@|$(SONAME)|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' \
	-e 's|@PREFIX@|$(PC_PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@LIBDIR_TO_PREFIX@|$(LIBDIR_TO_PREFIX)|' \
	packaging/$(notdir $(1)).in | install -D -m 644 /dev/stdin '$(ROOT)/$(LIBDIR)/$(1)'

install: $(LIBRARIES)
	install -D -m 755 -t '$(ROOT)/bin' target/release/hunch
	install -D -m 644 -t '$(ROOT)/include' include/hunch.h include/hunch.hpp
	install -D -m 644 -t '$(ROOT)/$(LIBDIR)' build/lib/libhunch.a
	install -D -m 755 -t '$(ROOT)/$(LIBDIR)' build/lib/libhunch.so.$(VERSION)
	cp -P build/lib/$(SONAME) build/lib/libhunch.so '$(ROOT)/$(LIBDIR)'
	install -D -m 644 -t '$(ROOT)/share/doc/hunch' LICENSE-APACHE LICENSE-MIT
	$(call fill_in,pkgconfig/hunch.pc)
	$(call fill_in,cmake/hunch/hunch-config.cmake)
	$(call fill_in,cmake/hunch/hunch-config-version.cmake)

dist:
	rm -rf build/dist
	$(MAKE) install DESTDIR=build/dist PREFIX=/$(DIST_NAME) PC_PREFIX='$$$${pcfiledir}/../$(LIBDIR_TO_PREFIX)'
	mkdir -p dist
	tar -C build/dist --owner=0 --group=0 --sort=name -czf dist/$(DIST_NAME).tar.gz $(DIST_NAME)

test-install: dist
	@$(call need,pkg-config,pkg-config)
	@$(call need,cmake,cmake)
	MAKE='$(MAKE)' CC='$(CC)' CXX='$(CXX)' CARGO='$(CARGO)' packaging/test-install.sh dist/$(DIST_NAME).tar.gz $(SONAME)
