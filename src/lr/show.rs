//! The workbench's results as views.

use serde_json::{Map, Value, json};

use super::conflicts::{self, Counts};
use super::grammar::{EMPTY, Grammar, Symbol};
use super::predict::Predictions;
use super::sets::Sets;
use super::{MOST_CELLS, Method, Refusal, table};
use crate::source::{Diagnostics, Problem};
use crate::view::{Format, Graph, Table, View};

/// What can be shown of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Show {
    /// The numbered productions.
    Rules,
    /// The FIRST sets.
    First,
    /// The FOLLOW sets.
    Follow,
    /// The item sets and their transitions.
    States,
    /// The ACTION table.
    Action,
    /// The GOTO table.
    Goto,
    /// Both side by side, or the LL(1) prediction table.
    Table,
    /// Each conflict, and a count for every method. Having any is an error.
    Conflicts,
    /// Counts of symbols, states and conflicts.
    Summary,
}

pub fn show(
    grammar: &Grammar,
    what: Show,
    method: Method,
    format: Format,
    diagnostics: &mut Diagnostics,
) -> Result<View, Refusal> {
    Ok(View::Table(match (what, method) {
        (Show::Rules, _) => rules(grammar),
        (Show::First | Show::Follow, _) => sets(grammar, what),
        (Show::States, _) => return states(&table::Table::new(grammar, method)?, format),
        (Show::Action | Show::Table, Method::Ll1) => predictions(grammar)?,
        (Show::Action | Show::Goto | Show::Table, _) => actions(&table::Table::new(grammar, method)?, what)?,
        (Show::Conflicts, _) => return conflicts(grammar, method, format, diagnostics),
        (Show::Summary, _) => summary(grammar, method)?,
    }))
}

fn names(grammar: &Grammar, symbols: impl IntoIterator<Item = Symbol>) -> Vec<&str> {
    symbols.into_iter().map(|symbol| grammar.names[symbol].as_str()).collect()
}

fn rules(grammar: &Grammar) -> Table {
    let mut table =
        Table::with_course_line(&["number", "left", "right"], |row| format!("({}) {} -> {}", row[0], row[1], row[2]));
    for (number, production) in grammar.productions.iter().enumerate() {
        let right = names(grammar, production.right.iter().copied());
        table.push([json!(number), json!(grammar.names[production.left]), json!(right)]);
    }
    table
}

fn sets(grammar: &Grammar, which: Show) -> Table {
    let sets = Sets::new(grammar, |_| true);
    let mut table = match which {
        Show::First => {
            Table::with_course_line(&["nonterminal", "first"], |row| format!("FIRST({}) = {{ {} }}", row[0], row[1]))
        }
        _ => {
            Table::with_course_line(&["nonterminal", "follow"], |row| format!("FOLLOW({}) = {{ {} }}", row[0], row[1]))
        }
    };
    let mut object = Map::new();
    for symbol in grammar.nonterminals() {
        let mut members = names(grammar, if which == Show::First { &sets.first } else { &sets.follow }[symbol].ones());
        members.extend((which == Show::First && sets.nullable[symbol]).then_some(EMPTY));
        table.push([json!(grammar.names[symbol]), json!(members.join(" "))]);
        object.insert(grammar.names[symbol].clone(), json!(members));
    }
    table.with_json(object.into())
}

fn states(table: &table::Table, format: Format) -> Result<View, Refusal> {
    let (grammar, automaton) = (table.automaton.grammar, &table.automaton);
    if table.rows.iter().map(|row| automaton.cores[automaton.states[row.state].core].items.len()).sum::<usize>()
        > MOST_CELLS
    {
        return Err(Refusal::TooLarge);
    }
    let (mut graph, mut flat, mut objects) =
        (Graph::default(), Table::new(&["state", "item", "lookaheads", "next"]), Vec::new());
    graph.start_group("");
    for (number, row) in table.rows.iter().enumerate() {
        let items = table.items(row).map(|(item, lookaheads)| {
            let next = item.rest(grammar).first().and_then(|&symbol| row.target(symbol));
            (grammar.item(item.production, item.dot), lookaheads.map(|set| names(grammar, set.ones())), next)
        });
        let moves = row.moves.iter().map(|&(symbol, target)| (grammar.names[symbol].clone(), target));
        match format {
            Format::Csv => items.for_each(|(item, lookaheads, next)| flat.push([json!(number), json!(item), json!(lookaheads), json!(next)])),
            Format::Json => objects.push(json!({
                "state": number,
                "items": items.map(|(item, lookaheads, _)| json!({"item": item, "lookaheads": lookaheads})).collect::<Vec<_>>(),
                "transitions": moves.collect::<Value>(),
            })),
            _ => {
                let line = |(item, lookaheads, _): (String, Option<Vec<&str>>, _)| lookaheads.map_or(item.clone(), |set| format!("{item} , {}", set.join(" ")));
                graph.add(format!("I{number}"), items.map(|item| (line(item), 0)).collect(), moves.map(|(symbol, target)| (format!("I{target}"), symbol)).collect());
            }
        }
    }
    Ok(if matches!(format, Format::Csv | Format::Json) {
        View::Table(flat.with_json(objects.into()))
    } else {
        View::Graph(graph)
    })
}

/// A table with a column for each of `symbols`. In JSON, a row's cells that are not empty are in the object that
/// `group` names for their symbol.
fn grid(
    grammar: &Grammar,
    corner: &str,
    heads: Vec<Value>,
    symbols: Vec<Symbol>,
    group: impl Fn(Symbol) -> &'static str,
    cell: impl Fn(usize, Symbol) -> String,
) -> Result<Table, Refusal> {
    if heads.len() * symbols.len() > MOST_CELLS {
        return Err(Refusal::TooLarge);
    }
    let (mut table, mut objects) =
        (Table::new(&[vec![corner], names(grammar, symbols.iter().copied())].concat()), Vec::new());
    for (number, head) in heads.into_iter().enumerate() {
        let cells: Vec<String> = symbols.iter().map(|&symbol| cell(number, symbol)).collect();
        let mut object = json!({corner: head});
        for (&symbol, cell) in symbols.iter().zip(&cells).filter(|(_, cell)| !cell.is_empty()) {
            object[group(symbol)][&grammar.names[symbol]] = json!(cell);
        }
        objects.push(object);
        table.push(std::iter::once(head).chain(cells.into_iter().map(Value::String)).collect::<Vec<_>>());
    }
    Ok(table.with_json(objects.into()))
}

fn actions(table: &table::Table, what: Show) -> Result<Table, Refusal> {
    let grammar = table.automaton.grammar;
    let terminals = (0..grammar.terminal_count).filter(|_| what != Show::Goto);
    let symbols = terminals.chain(grammar.nonterminals().filter(|_| what != Show::Action)).collect();
    let cell = |state: usize, symbol| match &table.rows[state] {
        row if !grammar.is_terminal(symbol) => row.target(symbol).map(|target| target.to_string()).unwrap_or_default(),
        row if row.forbids(symbol) => String::new(),
        row => row.actions(symbol).iter().map(ToString::to_string).collect::<Vec<_>>().join("/"),
    };
    let group = |symbol| if grammar.is_terminal(symbol) { "action" } else { "goto" };
    grid(grammar, "state", (0..table.rows.len()).map(Value::from).collect(), symbols, group, cell)
}

fn predictions(grammar: &Grammar) -> Result<Table, Refusal> {
    let predictions = Predictions::new(grammar);
    let cell = |row: usize, terminal| {
        let productions = predictions.at(grammar.nonterminals().start + row, terminal).into_iter();
        productions.map(|production| grammar.rule(production)).collect::<Vec<_>>().join(" / ")
    };
    let heads = names(grammar, grammar.nonterminals()).into_iter().map(Value::from).collect();
    grid(grammar, "nonterminal", heads, (0..grammar.terminal_count).collect(), |_| "predict", cell)
}

fn counts_object(counts: Counts) -> Map<String, Value> {
    let Counts { states, shift_reduce, reduce_reduce, cells } = counts;
    let pairs =
        [("states", states), ("shift_reduce", shift_reduce), ("reduce_reduce", reduce_reduce), ("conflicts", cells)];
    pairs.into_iter().map(|(name, count)| (name.to_owned(), count.into())).collect()
}

fn summary(grammar: &Grammar, method: Method) -> Result<Table, Refusal> {
    let mut object = counts_object(conflicts::count(grammar, method)?);
    let sizes = [
        ("terminals", grammar.end()),
        ("nonterminals", grammar.nonterminals().len()),
        ("productions", grammar.productions.len() - 1),
    ];
    object.extend(sizes.map(|(name, count)| (name.to_owned(), count.into())));
    object.insert("method".to_owned(), json!(method.name()));
    let mut table = Table::with_course_line(&["name", "value"], |row| format!("{:14} {}", row[0], row[1]));
    object.iter().for_each(|(name, value)| table.push([json!(name), value.clone()]));
    Ok(table.with_json(object.into()))
}

fn conflicts(
    grammar: &Grammar,
    method: Method,
    format: Format,
    diagnostics: &mut Diagnostics,
) -> Result<View, Refusal> {
    const MOST_LISTED: usize = 10_000;
    let listed = conflicts::list(grammar, method, MOST_LISTED)?;
    let counts = Method::ALL.map(|each| conflicts::count(grammar, each));
    let total = counts[method as usize]?.cells;
    if total > 0 {
        let rest = if total > listed.len() {
            format!(", of which the first {} are listed", listed.len())
        } else {
            String::new()
        };
        diagnostics.error_on_file(
            Problem::Conflicts,
            format!("the {} table has conflicts in {total} of its cells{rest}", method.name()),
        );
    }

    let (mut table, mut text, mut objects) =
        (Table::new(&["state", "token", "kind", "items", "example"]), String::new(), Vec::new());
    for conflicts::Conflict { place, terminal, kind, items, example } in listed {
        let (token, noun) = (&grammar.names[terminal], if method == Method::Ll1 { "" } else { "state " });
        text += &format!("{noun}{place} on {token}: {kind}\n  {}\n  reached by: {example}\n\n", items.join("\n  "));
        let state = place.parse::<usize>().ok().filter(|_| method != Method::Ll1).map_or(json!(place), Value::from);
        objects.push(json!({"state": state, "token": token, "kind": kind, "items": items, "example": example}));
        table.push([state, json!(token), json!(kind), json!(items.join(" ; ")), json!(example)]);
    }
    let (mut by_method, mut all_counts) =
        (Table::new(&["method", "states", "shift/reduce", "reduce/reduce", "conflicts"]), Map::new());
    for (each, counts) in Method::ALL.into_iter().zip(counts) {
        let object = counts.map(counts_object);
        let cells = object.as_ref().map_or(vec![json!("too many"), Value::Null, Value::Null, Value::Null], |object| {
            object.values().cloned().collect()
        });
        by_method.push([vec![json!(each.name())], cells].concat());
        all_counts.insert(each.name().to_owned(), object.map_or(Value::Null, Value::Object));
    }
    Ok(match format {
        Format::Text => View::Listing(text + &by_method.text()),
        _ => View::Table(table.with_json(json!({"method": method.name(), "conflicts": objects, "counts": all_counts}))),
    })
}
