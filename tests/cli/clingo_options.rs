//! Every option that `clingo --help=3` lists in version 5.8, with a value that clingo takes, under its treatment.

use crate::support::{Run, run};

const IMPLEMENTED: &str = "
    --const=n=1 --enum-mode=auto --enum-mode=brave --enum-mode=cautious --fast-exit --heuristic=Domain --mode=clasp
    --mode=clingo
    --models=0 --models=-1 --opt-mode=opt --opt-mode=optN --opt-mode=ignore --out-atomf=%0. --out-hide-aux --out-ifs=,
    --outf=0 --outf=1 --outf=2 --outf=3 --parallel-mode=2 --project --project=auto --project=no --quiet=1,1,2 --seed=1
    --show-preds=a/0 --single-shot --solve-limit=100 --solve-limit=100,umax --solve-limit=umax,umax --stats=2
    --time-limit=1000 --verbose=2 --warn=no-global-variable --dom-mod=false --dom-mod=5,16
    --enum-mode=domRec --enum-mode=record --project=project --project=show --opt-mode=enum --opt-mode=opt,3
    --opt-mode=enum,-1,2 --opt-stop=1,2 --opt-stop=no --opt-strategy=bb --opt-strategy=USC --opt-strategy=0
    --opt-strategy=19";

const INFORMING: &str = "--help --help=3 --version";

const TUNING: &str = "
    --acyc-prop=1 --backprop --no-backprop --berk-huang --no-berk-huang --block-restarts=100 --configuration=crafty
    --contraction=100 --counter-restarts=3 --del-cfl=F,100 --del-estimate=1 --del-glue=2 --del-grow=1.5 --del-init=2.0
    --del-max=1000 --del-on-restart=10 --deletion=sort,50 --distribute=all --enum-mode=bt --eq=0 --eq-dfs
    --forget-on-step=signs --global-restarts=3 --heuristic=Berkmin --heuristic=Vmtf,8 --heuristic=Vsids
    --heuristic=Domain,90 --heuristic=Unit --heuristic=None --init-moms --no-init-moms --init-watches=first
    --integrate=all --learn-explicit --local-restarts --no-local-restarts --lookahead=atom --loops=no --nant --no-nant
    --no-gamma --no-lookback --opt-heuristic=sign --opt-strategy=usc,k,4 --opt-usc-shrink=min --otfs=1
    --output-debug=none --parallel-mode=2,split --parallel-mode=2,compete --parse-ext --no-parse-ext --parse-maxsat
    --no-parse-maxsat --partial-check=10 --preserve-facts=all --project=auto,1 --rand-freq=0.1 --rand-prob=5
    --reset-restarts=repeat --restart-on-model --no-restart-on-model --restarts=L,50 --restarts=no --reverse-arcs=1
    --sat-prepro=2 --save-progress=10 --score-other=all --score-res=min --share=all --shuffle=1,1 --sign-def=rnd
    --sign-def-disj=neg --sign-fix --no-sign-fix --stats=1,1 --strengthen=local --tester=--sign-def=pos --trans-ext=all
    --update-act --update-lbd=less --update-mode=conflict --vsids-acids --no-vsids-acids --vsids-progress=80
    --opt-strategy=bb,hier --opt-strategy=bb,2 --opt-strategy=usc,oll,disjoint";

const REFUSED: &str = "
    --compute=1 --dom-mod=false,scc --hcc-out=file --lemma-in=file --lemma-out=file
    --lemma-out-dom=input --lemma-out-lbd=2 --lemma-out-max=2 --lemma-out-txt --mode=gringo --no-ufs-check
    --output=smodels --output-debug=text --pre --print-portfolio
    --reify-sccs --reify-steps --rewrite-minimize --solve-limit=10,10 --supp-models";

fn name(option: &str) -> &str {
    option.split('=').next().unwrap()
}

#[test]
fn implemented_options_run_without_a_word() {
    for (options, expected) in [(IMPLEMENTED, 30), (INFORMING, 0)] {
        for option in options.split_whitespace() {
            let Run { code, err, .. } = run("{ a }.", &[option, "0"]);
            assert_eq!((code, err.as_str()), (expected, ""), "{option}");
        }
    }
}

#[test]
fn tuning_options_give_a_notice_and_change_no_result() {
    for option in TUNING.split_whitespace() {
        let Run { code, out, err } = run("{ a; b }.", &[option, "0"]);
        assert!(code == 30 && out.contains("\nModels       : 4\n"), "{option}: {out}{err}");
        assert!(err.starts_with("info: ") && err.lines().count() == 1 && err.contains(name(option)), "{option}: {err}");
    }
}

#[test]
fn there_is_one_notice_for_all_tuning() {
    let options: Vec<&str> = TUNING.split_whitespace().collect();
    let Run { code, err, .. } = run("a.", &options);
    assert_eq!((code, err.lines().count()), (30, 1), "{err}");
    assert_eq!(run("a.", &["--eq=0", "-Wnone"]).err, "");
}

#[test]
fn refused_options_are_named_with_a_reason() {
    for option in REFUSED.split_whitespace() {
        let Run { code, out, err } = run("a.", &[option]);
        let (mention, reason) = err.split_once("` is not supported: ").unwrap_or_else(|| panic!("{option}: {err}"));
        assert_eq!((code, out.as_str(), name(mention)), (65, "", &*format!("error: `{}", name(option))));
        assert!(!reason.trim().is_empty(), "{option}");
    }
}
