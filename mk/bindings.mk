# The bindings. packages.mk packs them for users.
#
#   make java                   build/java/hunch-VERSION.jar, with the native libraries in it
#   make dotnet                 build/dotnet/Hunch.Net.dll, compiled with Mono
#   make test-bindings          the tests and examples of the C++, Java, .NET and Python bindings
#   make test-header-coverage   each of them covers every function of the header

.PHONY: java dotnet test-bindings test-header-coverage test-java test-dotnet test-python java-tools dotnet-tools

# The folder of the native library that the bindings use.
NATIVE ?= target/release
# The folder of the libraries for further platforms. The jar and the NuGet package take those that are there.
PLATFORM_LIBRARIES ?= build/platforms

JAVA_PACKAGES := openjdk-17-jdk-headless maven libjna-java junit5 libsurefire-java \
	libmaven-compiler-plugin-java libmaven-jar-plugin-java libmaven-resources-plugin-java
DOTNET_PACKAGES := mono-devel libnunit-framework2.6.3-cil

# $(call need_packages,PACKAGES) installs Debian packages unless all are there.
need_packages = \
	[ "$$(dpkg-query -W -f '$${db:Status-Status}\n' $(1) 2>/dev/null | grep -cx installed)" = $(words $(1)) ] \
	|| $(call apt_install,--no-install-recommends $(1))

MVN := mvn --batch-mode --offline -Dmaven.repo.local=/usr/share/maven-repo -Dsurefire.version=2.22.3 \
	-f bindings/java/pom.xml -Dhunch.native=$(abspath $(NATIVE)) -Dhunch.platforms=$(abspath $(PLATFORM_LIBRARIES))
JAVA_CLASSPATH = $$(ls -t build/java/hunch-*.jar | head -1):/usr/share/java/jna.jar
# Reference assemblies that match netstandard2.0. Against Mono's own, the result would load on no other runtime.
MCS := mcs -sdk:4.6.1 -langversion:7.2 -unsafe -optimize -debug -warn:4 -warnaserror
NUNIT := -r:/usr/lib/cli/nunit.framework-2.6.3/nunit.framework.dll
WITH_NATIVE = LD_LIBRARY_PATH=$(abspath $(NATIVE))

test-bindings: test-header-coverage test-cpp test-java test-dotnet test-python

test-header-coverage: venv
	$(PYTHON) bindings/check_coverage.py

test-python: export HUNCH_LIBRARY = $(abspath $(NATIVE))/libhunch.so
test-python: build venv
	$(PYTHON) -W error -m unittest discover --start-directory bindings/python/tests
	@mkdir -p build/python
	$(PYTHON) bindings/python/examples/house.py examples-c/encodings > build/python/house.txt
	$(call check_house,build/python/house.txt)

java-tools:
	@$(call need_packages,$(JAVA_PACKAGES))

dotnet-tools:
	@$(call need_packages,$(DOTNET_PACKAGES))

java: build java-tools
	$(MVN) -Dmaven.test.skip package

# The example runs from the jar alone, with no other copy of the library in reach.
test-java: build java-tools
	$(MVN) package
	javac -Xlint:all,-path -Werror -cp $(JAVA_CLASSPATH) -d build/java/examples bindings/java/examples/House.java
	java -cp build/java/examples:$(JAVA_CLASSPATH) House examples-c/encodings > build/java/house.txt
	$(call check_house,build/java/house.txt)

dotnet: build build/dotnet/Hunch.Net.dll

build/dotnet/Hunch.Net.dll: $(wildcard bindings/dotnet/Hunch/*.cs bindings/dotnet/Hunch/Native/*.cs) | dotnet-tools
	@mkdir -p $(@D)
	$(MCS) -target:library -doc:$(@:.dll=.xml) -out:$@ $^

build/dotnet/Hunch.Tests.exe: $(wildcard bindings/dotnet/Tests/*.cs) build/dotnet/Hunch.Net.dll
	$(MCS) $(NUNIT) -r:build/dotnet/Hunch.Net.dll -out:$@ $(filter %.cs,$^)

build/dotnet/House.exe: bindings/dotnet/Examples/House.cs build/dotnet/Hunch.Net.dll
	$(MCS) -r:build/dotnet/Hunch.Net.dll -out:$@ $<

test-dotnet: build build/dotnet/Hunch.Tests.exe build/dotnet/House.exe | dotnet-tools
	$(WITH_NATIVE) HUNCH_ROOT=$(CURDIR) mono build/dotnet/Hunch.Tests.exe
	$(WITH_NATIVE) mono build/dotnet/House.exe examples-c/encodings > build/dotnet/house.txt
	$(call check_house,build/dotnet/house.txt)

# Ann's seven things need two cabinets and Bob's four need one, and the two cannot share a room.
check_house = cat $(1) && grep -qx '11 things are in 3 cabinets in 2 rooms.' $(1)
