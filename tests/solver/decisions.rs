//! Every decision follows an applicable directive of the highest priority, as the naive evaluator sees it.

use hunch::{Cause, Decision, DirectiveId, Options, Solver, Step};

use crate::naive::{Assignment, AtomSet, Directive, Generator, Instance, Sample};
use crate::support::{for_seeds, regimes, solver, with};

/// How much a run of the property has seen.
#[derive(Debug, Default)]
struct Coverage {
    directed: usize,
    after_backjump: usize,
    with_aggregate: usize,
    on_must_be_true: usize,
    fallback: usize,
}

/// Follows one search, and checks each step against the assignment before it.
struct Referee<'a> {
    sample: &'a Sample,
    directives: Vec<(DirectiveId, Directive)>,
    solver: Solver,
    /// Atoms that may have been made false in bulk, which does not show in their values.
    in_bulk: AtomSet,
    previous: Option<Step>,
    enumerating: bool,
    has_integers: bool,
    /// Whether a conflict or an answer set may have blocked a rule.
    has_gone_back: bool,
    log: String,
}

impl<'a> Referee<'a> {
    fn new(sample: &'a Sample, directives: &[Directive], options: &Options) -> Self {
        let text = sample.text(directives);
        Self {
            sample,
            directives: (0..).map(DirectiveId).zip(directives.iter().cloned()).collect(),
            solver: solver(&text, options),
            in_bulk: 0,
            previous: None,
            enumerating: false,
            has_integers: false,
            has_gone_back: false,
            log: format!("{options:?}\n{text}"),
        }
    }

    fn directive(&self, cause: &Cause) -> &Directive {
        let found = self.directives.iter().find(|(id, _)| *id == cause.directive);
        &found.unwrap_or_else(|| panic!("a removed directive decides\n{}", self.log)).1
    }

    fn check_priority(&self, before: &Assignment, cause: Option<&Cause>) {
        let priority = cause.map(|cause| (cause.level, cause.weight));
        for (_, directive) in &self.directives {
            for instance in before.applicable(self.sample, directive) {
                let binding = instance.certain && instance.atom.bit() & self.in_bulk == 0;
                assert!(
                    !binding || Some(instance.priority) <= priority,
                    "{}\n{} at {:?} is passed over, by {directive}\nunder {}",
                    self.log,
                    instance.atom.term(),
                    instance.priority,
                    before.describe(self.sample),
                );
            }
        }
    }

    fn instance_behind(&self, before: &Assignment, decision: &Decision, cause: &Cause) -> Instance {
        let is_it = |instance: &Instance| {
            (instance.atom.term(), instance.value, instance.priority)
                == (decision.atom.clone(), decision.value, (cause.level, cause.weight))
        };
        let found = before.applicable(self.sample, self.directive(cause)).into_iter().find(is_it);
        found.unwrap_or_else(|| panic!("{}\nis not applicable under {}", self.log, before.describe(self.sample)))
    }

    /// Takes and checks a step, and tells whether there are more.
    fn step(&mut self, coverage: &mut Coverage) -> bool {
        let mut before = Assignment::read(self.sample, &mut self.solver);
        before.doubts_falsity = self.has_integers && self.has_gone_back;
        let step = self.solver.step().unwrap();
        self.has_gone_back |= matches!(step, Step::Model | Step::Conflict { .. });
        self.log += &match &step {
            Step::Decision(Decision { atom, value, cause: Some(cause), .. }) => {
                format!("\n% {atom} {value} by {:?} [{}@{}]", cause.directive, cause.weight, cause.level)
            }
            other => format!("\n% {other:?}"),
        };
        match &step {
            Step::Decision(decision @ Decision { cause: Some(cause), .. }) => {
                self.check_priority(&before, Some(cause));
                let instance = self.instance_behind(&before, decision, cause);
                coverage.directed += 1;
                coverage.after_backjump += usize::from(matches!(self.previous, Some(Step::Conflict { .. })));
                coverage.with_aggregate += usize::from(self.directive(cause).assignment.is_some());
                coverage.on_must_be_true += usize::from(before.has("M", instance.atom.bit()));
            }
            Step::Bulk(cause) => {
                self.check_priority(&before, Some(cause));
                let predicate = self.directive(cause).head.predicate;
                let atoms = self.sample.atoms().into_iter().filter(|atom| atom.predicate == predicate);
                self.in_bulk = atoms.fold(self.in_bulk, |set, atom| set | atom.bit());
            }
            Step::Decision(_) => {
                self.check_priority(&before, None);
                coverage.fallback += 1;
            }
            // Once there has been a model, this may be the other branch of a decision rather than the fallback.
            Step::Internal if !self.enumerating => self.check_priority(&before, None),
            Step::Model => {
                self.check_priority(&before, None);
                self.enumerating = true;
            }
            _ => {}
        }
        self.previous.insert(step) != &Step::Exhausted
    }
}

fn check_decisions(seeds: u64, mut between_steps: impl FnMut(&mut Referee, &mut Generator)) {
    let mut coverage = Coverage::default();
    for_seeds(seeds, |seed| {
        let mut generator = Generator::new(seed);
        let sample = generator.sample(false);
        let directives = generator.directives();
        for regime in regimes() {
            let settings = [("restarts", "luby"), ("restart-interval", "1"), ("random-ties", "true")];
            let options = with(&regime, &settings[..generator.dice.below(4)]);
            let mut referee = Referee::new(&sample, &directives, &options);
            for _ in 0..150 {
                if !referee.step(&mut coverage) {
                    break;
                }
                between_steps(&mut referee, &mut generator);
            }
        }
    });
    let Coverage { directed, after_backjump, with_aggregate, on_must_be_true, fallback } = coverage;
    let counts = [directed, after_backjump, with_aggregate, on_must_be_true, fallback];
    assert!(counts.iter().all(|&count| count >= 10), "too little was seen: {coverage:?}");
}

/// Goes on until so many programs have had integer variables.
fn check_decisions_on_integers(programs: usize) {
    let (mut coverage, mut checked) = (Coverage::default(), 0);
    for_seeds(2 * programs as u64, |seed| {
        if checked == programs {
            return;
        }
        let mut generator = Generator::numeric(seed);
        let (sample, directives) = (generator.sample(false), generator.directives());
        let regime = &regimes()[seed as usize % 3];
        let options = with(regime, &[("integers", "on")]);
        let mut referee = Referee { has_integers: true, ..Referee::new(&sample, &directives, &options) };
        (0..150).take_while(|_| referee.step(&mut coverage)).count();
        checked += usize::from(referee.solver.statistics().numbers.iter().any(|note| note.contains(": integers")));
    });
    println!("{checked} programs with integers agree: {coverage:?}");
    assert!(checked == programs && coverage.directed > programs, "too little was seen");
}

#[test]
fn so_it_does_on_integers() {
    check_decisions_on_integers(600);
}

#[test]
#[ignore = "`make test-decisions` runs it"]
fn so_it_does_on_many_programs_with_integers() {
    check_decisions_on_integers(20_000);
}

#[test]
fn each_decision_follows_a_best_applicable_directive() {
    check_decisions(1200, |_, _| {});
}

#[test]
fn so_it_does_while_directives_come_and_go() {
    check_decisions(400, |referee, generator| {
        let present = referee.directives.len();
        if present < 8 && generator.dice.percent(15) {
            let directive = generator.directive();
            referee.log += &format!("\n% add {directive}");
            referee.directives.push((referee.solver.add_directive(&directive.to_string()).unwrap(), directive));
        } else if present > 0 && generator.dice.percent(10) {
            let (id, _) = referee.directives.swap_remove(generator.dice.below(present));
            referee.log += &format!("\n% remove {id:?}");
            referee.solver.remove_directive(id).unwrap();
        }
    });
}

#[test]
fn so_it_does_between_decisions_of_the_host() {
    check_decisions(400, |referee, generator| {
        let (atom, value) = (generator.dice.pick(&referee.sample.atoms()).term(), generator.dice.percent(60));
        if generator.dice.percent(30) && referee.solver.decide(&atom, value).is_ok() {
            referee.log += &format!("\n% decide {atom} {value}");
        }
    });
}

#[test]
fn the_listed_directives_are_applicable_and_in_order() {
    let mut listed = 0;
    check_decisions(400, |referee, _| {
        let best = referee.solver.best_directives(4).unwrap();
        let now = Assignment::read(referee.sample, &mut referee.solver);
        referee.log += &format!("\n% listed {:?}", best.iter().map(|decision| &decision.atom).collect::<Vec<_>>());
        let behind = |decision: &Decision| referee.instance_behind(&now, decision, decision.cause.as_ref().unwrap());
        let priorities: Vec<_> = best.iter().map(|decision| behind(decision).priority).collect();
        assert!(priorities.len() <= 4 && priorities.iter().rev().is_sorted(), "{}\n{priorities:?}", referee.log);
        listed += best.len();
    });
    assert!(listed > 1000, "only {listed} directives were listed");
}
