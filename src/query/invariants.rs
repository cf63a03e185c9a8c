//! What must hold for any text that is given as a request, a key or rules. Tests and fuzzing share it.

use super::features::FeatsNames;
use super::graph::{Graph, Layer};
use super::key::Key;
use super::matching::Budget;
use super::mistake::Mistake;
use super::request::Request;
use super::rule::Rules;
use crate::conll::{Dialect, Scheme, Sentence, Severity, validate};

pub const SAMPLE: &str = "# text = We can't find the café.
1\tWe\twe\tPRON\t_\tCase=Nom|Mine=A\t4\tnsubj\t4:nsubj\t_
2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\t_
2\tca\tcan\tAUX\t_\t_\t4\taux\t4:aux\t_
3\tn't\tnot\tPART\t_\t_\t4\tadvmod\t4:advmod\t_
4\tfind\tfind\tVERB\t_\t_\t0\troot\t0:root\t_
5\tthe\tthe\tDET\t_\tPronType=Art\t6\tdet\t6:det\todd|Gloss=it
6\tcafé\tcafé\tNOUN\t_\tNumber[psor]=Sing\t4\tobj\t4:obj\tSpaceAfter=No|Case=Obl|Gloss=bar|Mine=B
7\t.\t.\tPUNCT\t_\t_\t4\tpunct\t4:punct\t_
";

/// A mistake has a place in the text, a request can be run, and rules leave a sound tree.
pub fn check_text(text: &str) {
    let (sentence, names) = (Sentence::parse(SAMPLE, &Dialect::default()), FeatsNames::default());
    let graph = |layer| Graph::new(&sentence, layer, &names).expect("the sample is readable");
    let check = |mistake: Mistake| {
        assert!(text.get(mistake.span.clone()).is_some() && !mistake.placed(text).is_empty())
    };
    let run = |request: Request| {
        let (graph, budget) = (graph(Layer::Enhanced), Budget::for_typing());
        if let Ok(matches) = request.matches(&graph, &budget) {
            assert_eq!(request.count(&graph, &Budget::for_typing()), Ok(matches.len()));
        }
    };
    Request::parse(text).map_or_else(check, run);

    let request = Request::parse("e: V -[obj]-> O").expect("it is sound");
    let group = |key: Key| {
        let (graph, budget) = (graph(Layer::Basic), Budget::for_typing());
        request
            .matches(&graph, &budget)
            .into_iter()
            .flatten()
            .for_each(|found| drop(key.group(&graph, &found, &budget)));
    };
    request.key(text).map_or_else(check, group);

    let rewrite = |rules: Rules| {
        let result = sentence.edited(&rules.rewrite(&graph(Layer::Basic)).unwrap_or_default());
        let heads: Option<Vec<usize>> =
            result.words().iter().map(|word| Some(word.head?.position())).collect();
        let is_broken = |fault: &crate::conll::Fault| {
            fault.severity == Severity::Error
                && matches!(fault.rule.code(), "non-tree" | "multiple-roots" | "head-self-loop")
        };
        assert!(result.is_readable() && heads.is_some_and(|heads| heads.len() == 7), "{}", result.source());
        assert!(!validate(&result, Scheme::Other).iter().any(is_broken), "{}", result.source());
    };
    Rules::parse(text).map_or_else(check, rewrite);
}
