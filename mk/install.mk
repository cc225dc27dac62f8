# The libraries as they are shipped, installing, and packaging. The C compiler tells which system they are for.

PREFIX ?= /usr/local
# The folder for libraries: absolute, or relative to PREFIX.
LIBDIR ?= lib
# Where cargo has put its results, and where the libraries go. A cross build sets both, and CC.
RUST_OUT ?= target/release
LIB_OUT ?= build/lib

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
MAJOR := $(firstword $(subst ., ,$(VERSION)))
DIST_NAME := hunch-$(VERSION)-$(MACHINE)

.PHONY: libraries install dist test-install

# Under sudo there is often no cargo, and what has been built before is installed as it is.
target/release/libhunch.a: $(if $(shell command -v $(CARGO)),build) ;

# Each system names the file that the linker opens (LINK_NAME), the one that the loader opens (SONAME), and the shared
# library itself (SHARED_FILE).
ifneq ($(findstring mingw,$(MACHINE))$(findstring windows,$(MACHINE)),)

LINK_NAME := libhunch.dll.a
SONAME := hunch.dll
SHARED_FILE := hunch.dll
EXE := .exe
SYSTEM_LIBS := -lntdll -luserenv -lws2_32 -ldbghelp

$(LIB_OUT)/libhunch.a: $(RUST_OUT)/libhunch.a
	@mkdir -p $(@D)
	cp $< $@

$(LIB_OUT)/$(LINK_NAME): $(RUST_OUT)/libhunch.a
	@mkdir -p $(@D)
	cp $(RUST_OUT)/$(SHARED_FILE) $(RUST_OUT)/$(LINK_NAME) $(@D)

else ifneq ($(findstring darwin,$(MACHINE)),)

LINK_NAME := libhunch.dylib
SONAME := libhunch.$(MAJOR).dylib
SHARED_FILE := libhunch.$(VERSION).dylib
SYSTEM_LIBS := -liconv
PLUGIN_FLAGS := -Wl,-exported_symbol,_sqlite3_hunch_init

$(LIB_OUT)/libhunch.a: $(RUST_OUT)/libhunch.a
	@mkdir -p $(@D)
	cp $< $@

$(LIB_OUT)/$(SHARED_FILE): $(RUST_OUT)/libhunch.a
	@mkdir -p $(@D)
	cp $(RUST_OUT)/libhunch.dylib $@
	install_name_tool -id @rpath/$(SONAME) $@

else

LINK_NAME := libhunch.so
SONAME := libhunch.so.$(MAJOR)
SHARED_FILE := libhunch.so.$(VERSION)
SYSTEM_LIBS := -lpthread -ldl -lm
PLUGIN_FLAGS := -Wl,--exclude-libs,ALL

# $(call binutil,NAME) is the tool that goes with the compiler.
binutil = $(shell $(CC) -print-prog-name=$(1))
OBJCOPY ?= $(call binutil,objcopy)
# Not nm, which hands the archive's bitcode to whatever LLVM plugin is installed.
READELF ?= $(call binutil,readelf)
ifeq ($(origin LD),default)
LD = $(call binutil,ld)
endif

# Both libraries are made from one object in which only hunch_* is global. So the static one cannot clash with another
# Rust library in the same program, and cargo's own shared one needs no soname link to be used where it lies.
$(LIB_OUT)/hunch.o: $(RUST_OUT)/libhunch.a
	@mkdir -p $(@D)
	$(READELF) -sW $< | sed -n 's/.* FUNC  *GLOBAL  *DEFAULT  *[0-9]* \(hunch_[a-z_]*\)$$/\1/p' > $(@D)/exports
	$(LD) -r --gc-sections --force-group-allocation $$(sed 's/^/-u /' $(@D)/exports) $< -o $@
	$(OBJCOPY) --keep-global-symbols=$(@D)/exports --strip-debug --remove-section='.llvm*' $@

$(LIB_OUT)/libhunch.a: $(LIB_OUT)/hunch.o
	rm -f $@
	$(AR) rcsD $@ $<

$(LIB_OUT)/$(SHARED_FILE): $(LIB_OUT)/hunch.o
	$(CC) -shared $(LDFLAGS) -Wl,-soname,$(SONAME),--gc-sections,--as-needed,-z,defs,-z,relro,-z,now $< \
		$(SYSTEM_LIBS) -o $@

endif

ifneq ($(SHARED_FILE),$(SONAME))
$(LIB_OUT)/$(LINK_NAME): $(LIB_OUT)/$(SHARED_FILE)
	ln -sf $(SHARED_FILE) $(@D)/$(SONAME)
	ln -sf $(SONAME) $@
endif

libraries: $(LIB_OUT)/libhunch.a $(LIB_OUT)/$(LINK_NAME)

# $(call settings,NAMES) passes variables to a command, whatever characters they hold.
settings = $(foreach name,$(1),$(name)='$(subst ','\'',$($(name)))')
INSTALL_SETTINGS = $(call settings,CC RUST_OUT LIB_OUT VERSION LINK_NAME SONAME SHARED_FILE EXE SYSTEM_LIBS)

install: libraries
	@$(INSTALL_SETTINGS) $(call settings,DESTDIR PREFIX LIBDIR) packaging/install.sh

TAR_FLAGS = $(if $(findstring GNU,$(shell tar --version)),--owner=0 --group=0 --sort=name,--uid 0 --gid 0)

# An archive has no place for an absolute LIBDIR.
dist: libraries
	rm -rf build/dist
	@$(INSTALL_SETTINGS) DESTDIR=build/dist PREFIX=/$(DIST_NAME) LIBDIR='$(if $(filter /%,$(LIBDIR)),lib,$(LIBDIR))' \
		packaging/install.sh --relocatable
	mkdir -p dist
	tar -C build/dist $(TAR_FLAGS) -czf dist/$(DIST_NAME).tar.gz $(DIST_NAME)

test-install: dist
	@$(call need,pkg-config,pkg-config)
	@$(call need,cmake,cmake)
	MAKE='$(MAKE)' CC='$(CC)' CXX='$(CXX)' CARGO='$(CARGO)' packaging/test-install.sh dist/$(DIST_NAME).tar.gz $(SONAME)
