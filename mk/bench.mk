# The benchmarks, which benches/README.md describes. ARGS goes to the one that is run.
#
#   make bench          Hunch beside clingo over growing sizes, into docs/plots/; ARGS=house runs one case
#   make bench-clicks   a configurator's session on Hunch and on clingo
#   make bench-hosts    a whole click through C, Python, Java and .NET
#   make bench-live     changes to a solver beside a new one, and incremental planners beside clingo
#   make bench-module   hunch.clingo beside clingo's module, and a house through clorm
#   make bench-cliffs   small programs on which the default is far behind clingo or an option
#   make bench-numbers  problems about numbers in several styles, at two scales, and schedules and routes
#   make bench-numbers-plot   plain programs about numbers beside clingo-dl and CP-SAT, into docs/plots/
#   make bench-explain  explanations and repairs, beside the refutations that they explain
#   make bench-improving   the cost of a large house against time, into docs/plots/
#   make bench-learning   first answers under learned directives, beside textbook greedy algorithms
#   make bench-limits   how limits are kept, and how time and memory grow
#   make bench-engine   the parts of the engine, with Criterion

.PHONY: bench bench-module bench-clicks bench-hosts bench-improving bench-live bench-cliffs bench-numbers bench-numbers-plot bench-explain bench-learning bench-limits bench-engine

bench: build venv
	@env time --quiet true 2>/dev/null || $(call apt_install,time)
	$(PYTHON) benches/compare.py $(ARGS)

bench-clicks: build venv
	$(PYTHON) benches/clicks.py $(ARGS)

bench-hosts: export HUNCH_LIBRARY = $(abspath $(NATIVE))/libhunch.so
bench-hosts: build venv java dotnet
	@mkdir -p build/hosts
	$(CC) -std=c99 -O2 -Wall -Wextra -Werror -Iinclude benches/hosts/click.c -L$(NATIVE) -lhunch -o build/hosts/click
	javac -Xlint:all,-path -Werror -cp $(JAVA_CLASSPATH) -d build/hosts benches/hosts/Click.java
	$(MCS) -r:build/dotnet/Hunch.Net.dll -out:build/dotnet/Click.exe benches/hosts/Click.cs
	@for size in '30 100' '3000 2'; do \
		echo "features and clicks: $$size"; \
		for host in build/hosts/click '$(PYTHON) benches/hosts/whole_click.py' "java -cp build/hosts:$(JAVA_CLASSPATH) Click" \
			'mono build/dotnet/Click.exe'; do $(WITH_NATIVE) $$host benches/hosts/line.lp $$size || exit; done; \
	done

bench-live: build venv
	$(PYTHON) benches/live.py $(ARGS)

bench-module: build venv
	$(PYTHON) -m pip install --quiet --disable-pip-version-check clorm==1.6.3
	$(PYTHON) benches/module.py $(ARGS)

bench-cliffs: build venv
	@env time --quiet true 2>/dev/null || $(call apt_install,time)
	$(PYTHON) benches/cliffs.py $(ARGS)

bench-learning: build venv
	@env time --quiet true 2>/dev/null || $(call apt_install,time)
	$(PYTHON) benches/learning.py $(ARGS)

bench-numbers: build venv
	@env time --quiet true 2>/dev/null || $(call apt_install,time)
	$(PYTHON) benches/number_styles.py $(ARGS)
	$(if $(ARGS),,$(PYTHON) benches/sequence_styles.py)

bench-numbers-plot: build venv
	@env time --quiet true 2>/dev/null || $(call apt_install,time)
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r benches/requirements.txt
	$(PYTHON) benches/number_plot.py $(ARGS)

bench-explain: build venv
	$(PYTHON) benches/explain.py $(ARGS)

bench-improving: build venv
	$(PYTHON) benches/improving.py $(ARGS)

bench-limits: build venv
	@env time --quiet true 2>/dev/null || $(call apt_install,time)
	$(PYTHON) benches/limits.py
	$(PYTHON) -m tests.oracle.wide

bench-engine:
	$(CARGO) bench --bench engine -- $(ARGS)
