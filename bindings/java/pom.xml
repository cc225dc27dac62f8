<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>hunch</groupId>
  <artifactId>hunch</artifactId>
  <version>0.1.0</version>
  <packaging>jar</packaging>
  <name>Hunch</name>
  <description>Java binding of the Hunch answer set solver, with its native libraries</description>
  <inceptionYear>2026</inceptionYear>
  <licenses>
    <license>
      <name>MIT</name>
      <url>https://opensource.org/license/mit</url>
      <distribution>repo</distribution>
      <comments>Either licence applies, at your option.</comments>
    </license>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
      <distribution>repo</distribution>
    </license>
  </licenses>
  <developers>
    <developer>
      <name>The Hunch contributors</name>
    </developer>
  </developers>

  <!-- The versions below are those that Debian 12 packages, so that the build works offline. -->
  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>17</maven.compiler.release>
    <hunch.root>${project.basedir}/../..</hunch.root>
    <hunch.build>${hunch.root}/build/java</hunch.build>
    <!-- The folder of the native library that goes into the jar, and JNA's name for its platform. -->
    <hunch.native>${hunch.root}/target/release</hunch.native>
    <hunch.platform>linux-x86-64</hunch.platform>
    <!-- `musl/` if that library was built for musl. -->
    <hunch.libc></hunch.libc>
    <!-- The folder of the libraries for further platforms, which may be missing. -->
    <hunch.platforms>${hunch.root}/build/platforms</hunch.platforms>
    <!-- Debian's own 2.22.3 is chosen by the Makefile. -->
    <surefire.version>2.22.2</surefire.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <version>5.13.0</version>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-engine</artifactId>
      <version>5.9.2</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <directory>${hunch.build}</directory>
    <resources>
      <resource>
        <directory>${hunch.root}</directory>
        <targetPath>META-INF</targetPath>
        <includes>
          <include>LICENSE-*</include>
        </includes>
      </resource>
      <resource>
        <directory>${hunch.platforms}/windows-x86_64</directory>
        <targetPath>win32-x86-64</targetPath>
        <includes>
          <include>hunch.dll</include>
        </includes>
      </resource>
      <resource>
        <directory>${hunch.platforms}/linux-aarch64</directory>
        <targetPath>linux-aarch64</targetPath>
        <includes>
          <include>libhunch.so</include>
        </includes>
      </resource>
      <resource>
        <directory>${hunch.native}</directory>
        <targetPath>${hunch.libc}${hunch.platform}</targetPath>
        <includes>
          <include>libhunch.so</include>
          <include>libhunch.dylib</include>
          <include>hunch.dll</include>
        </includes>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.0</version>
        <configuration>
          <!-- A library is copied even if it is older than the one that an earlier build took. -->
          <overwrite>true</overwrite>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.10.1</version>
        <configuration>
          <showWarnings>true</showWarnings>
          <compilerArgs>
            <arg>-Xlint:all</arg>
            <arg>-Xdoclint:all,-missing</arg>
            <arg>-Werror</arg>
          </compilerArgs>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>${surefire.version}</version>
        <configuration>
          <trimStackTrace>false</trimStackTrace>
          <!-- Nothing may depend on the platform's encoding. -->
          <argLine>-Dfile.encoding=US-ASCII</argLine>
          <systemPropertyVariables>
            <hunch.root>${hunch.root}</hunch.root>
          </systemPropertyVariables>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.3.0</version>
        <configuration>
          <archive>
            <manifest>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
            <manifestEntries>
              <Automatic-Module-Name>hunch</Automatic-Module-Name>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>alpine</id>
      <activation>
        <file>
          <exists>/etc/alpine-release</exists>
        </file>
      </activation>
      <properties>
        <hunch.libc>musl/</hunch.libc>
      </properties>
    </profile>
    <profile>
      <id>linux-aarch64</id>
      <activation>
        <os>
          <name>Linux</name>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <hunch.platform>linux-aarch64</hunch.platform>
      </properties>
    </profile>
    <profile>
      <id>windows-x86-64</id>
      <activation>
        <os>
          <family>windows</family>
          <arch>amd64</arch>
        </os>
      </activation>
      <properties>
        <hunch.platform>win32-x86-64</hunch.platform>
      </properties>
    </profile>
  </profiles>
</project>
