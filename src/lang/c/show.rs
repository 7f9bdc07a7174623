//! The AST as a tree to print.

use super::ast::*;
use crate::lang::outline::Outline;
use crate::limits::deeper;
use crate::source::{Source, Span};
use crate::view::Tree;

pub fn show_ast(source: &Source, ast: &Ast) -> Tree {
    Outline::of(source, ast, |show| {
        for &item in &ast.items {
            match item {
                Item::Declaration(declaration) => show.declaration("", declaration),
                Item::Function(function) => show.function(&ast.functions[function]),
            }
        }
    })
}

impl Outline<'_, Ast> {
    fn function(&mut self, function: &Function) {
        self.definitions_in(&function.specifiers);
        self.declarator("function ", &function.specifiers, function.declarator, |show| {
            for &declaration in &function.old_parameters {
                show.declaration("parameter ", declaration);
            }
            show.stmt(function.body);
        });
    }

    fn declaration(&mut self, role: &str, declaration: DeclId) {
        let Declaration { specifiers, declarators } = &self.ast.declarations[declaration];
        self.definitions_in(specifiers);
        for &declarator in declarators {
            self.declarator(role, specifiers, declarator, |_| {});
        }
    }

    /// A node for each specifier that has parts of its own.
    fn definitions_in(&mut self, specifiers: &[Specifier]) {
        let ast = self.ast;
        for specifier in specifiers {
            let label = self.spelling(specifier);
            match specifier.kind {
                SpecifierKind::Record(id) if ast.records[id].parts.is_some() => {
                    self.node(&label, specifier.span, |show| {
                        for &member in ast.records[id].parts.iter().flatten() {
                            show.declaration("member ", member);
                        }
                    })
                }
                SpecifierKind::Enum(id) if ast.enums[id].parts.is_some() => self.node(&label, specifier.span, |show| {
                    for each in ast.enums[id].parts.iter().flatten() {
                        show.named("enumerator", each.name, |show| show.exprs(each.value.as_slice()));
                    }
                }),
                SpecifierKind::Alignment(value) => self.node(&label, specifier.span, |show| show.expr(value)),
                SpecifierKind::Assertion(condition, message) => {
                    self.node(&label, specifier.span, |show| show.exprs(&[condition, message]))
                }
                _ => {}
            }
        }
    }

    fn spelling(&self, specifier: &Specifier) -> String {
        let word = self.source.slice(specifier.span);
        let tag = match specifier.kind {
            SpecifierKind::Record(id) => self.ast.records[id].tag,
            SpecifierKind::Enum(id) => self.ast.enums[id].tag,
            _ => None,
        };
        tag.map_or(word.to_owned(), |tag| format!("{word} {}", self.source.slice(tag)))
    }

    /// Such as `const char *name`. Lengths and parameters are left to the node's children.
    fn heading(&self, specifiers: &[Specifier], declarator: &Declarator) -> String {
        let mut text = self.source.slice(declarator.name).to_owned();
        let last_pointer = declarator.derivations.iter().rposition(|each| matches!(each, Derivation::Pointer(_)));
        let mut follows_pointer = false;
        for (index, derivation) in declarator.derivations.iter().enumerate() {
            let suffix = match derivation {
                Derivation::Pointer(qualifiers) => {
                    let words = qualifiers.iter().map(|each| format!("{} ", self.source.slice(each.span)));
                    text.insert_str(0, &format!("*{}", words.collect::<String>()));
                    follows_pointer = true;
                    continue;
                }
                Derivation::Array { .. } | Derivation::AnyArray(_) => "[]",
                Derivation::Function { .. } | Derivation::OldFunction(_) => "()",
            };
            // Only after a pointer would the shape be unclear without them.
            if follows_pointer {
                text = format!("({text}){suffix}");
            } else if last_pointer.is_some_and(|last| index < last) && index > 0 {
                text.push_str(suffix);
            }
            follows_pointer = false;
        }
        let mut words: Vec<_> = specifiers.iter().map(|specifier| self.spelling(specifier)).collect();
        words.push(text);
        words.join(" ").trim_end().to_owned()
    }

    fn declarator(&mut self, role: &str, specifiers: &[Specifier], id: DeclaratorId, more: impl FnOnce(&mut Self)) {
        let declarator = &self.ast.declarators[id];
        self.node(&format!("{role}{}", self.heading(specifiers, declarator)), declarator.name, |show| {
            for derivation in &declarator.derivations {
                show.derivation(derivation, declarator.name);
            }
            show.exprs(declarator.value.as_slice());
            more(show);
        });
    }

    fn derivation(&mut self, derivation: &Derivation, name: Span) {
        match derivation {
            Derivation::Pointer(_) => {}
            Derivation::Array { length, .. } => self.node("length", name, |show| show.exprs(length.as_slice())),
            Derivation::AnyArray(_) => self.node("length *", name, |_| {}),
            Derivation::Function { parameters, is_variadic } => {
                for &parameter in parameters {
                    self.declaration("parameter ", parameter);
                }
                if *is_variadic {
                    self.node("parameter ...", name, |_| {});
                }
            }
            Derivation::OldFunction(names) => {
                for each in names {
                    self.named("name", each.span, |_| {});
                }
            }
        }
    }

    /// A node that is about a type, such as `cast to char *`.
    fn with_type(&mut self, role: &str, ty: DeclId, operands: &[ExprId]) {
        let Declaration { specifiers, declarators } = &self.ast.declarations[ty];
        self.declarator(role, specifiers, declarators[0], |show| {
            show.definitions_in(specifiers);
            show.exprs(operands);
        });
    }

    fn stmts(&mut self, all: &[StmtId]) {
        for &stmt in all {
            self.stmt(stmt);
        }
    }

    fn stmt(&mut self, stmt: StmtId) {
        let Stmt { ref kind, span } = self.ast.stmts[stmt];
        let word = self.source.slice(span);
        let label = match *kind {
            StmtKind::Expr(expr) => return self.expr(expr),
            StmtKind::Declaration(declaration) => return self.declaration("", declaration),
            StmtKind::Empty => "empty",
            StmtKind::Block(_) => "block",
            StmtKind::Labelled(_) => &format!("label {word}"),
            StmtKind::Goto => &format!("goto {word}"),
            _ => word,
        };
        self.node(label, span, |show| match *kind {
            StmtKind::Block(ref all) => show.stmts(all),
            StmtKind::If(test, yes, no) => {
                show.expr(test);
                show.stmt(yes);
                show.stmts(no.as_slice());
            }
            StmtKind::While(value, body) | StmtKind::Switch(value, body) | StmtKind::Case(Some(value), body) => {
                show.expr(value);
                show.stmt(body);
            }
            StmtKind::Do(body, test) => {
                show.stmt(body);
                show.expr(test);
            }
            StmtKind::For { start, test, step, body } => {
                show.node("start", span, |show| show.stmts(start.as_slice()));
                show.node("test", span, |show| show.exprs(test.as_slice()));
                show.node("step", span, |show| show.exprs(step.as_slice()));
                show.stmt(body);
            }
            StmtKind::Case(None, body) | StmtKind::Labelled(body) => show.stmt(body),
            StmtKind::Return(value) => show.exprs(value.as_slice()),
            _ => {}
        });
    }

    fn exprs(&mut self, all: &[ExprId]) {
        for &expr in all {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: ExprId) {
        use ExprKind::*;
        let Expr { ref kind, span } = self.ast.exprs[expr];
        let text = self.source.slice(span);
        let (label, operands): (&str, &[ExprId]) = match *kind {
            Parenthesised(inner) => return deeper(|| self.expr(inner)),
            Cast(ty, operand) => return self.with_type("cast to ", ty, &[operand]),
            SizeOf(ty) => return self.with_type("sizeof ", ty, &[]),
            AlignmentOf(ty) => return self.with_type("_Alignof ", ty, &[]),
            CompoundLiteral(ty, list) => return self.with_type("literal of ", ty, &[list]),
            Braces(ref all) => return self.node("{}", span, |show| show.entries(all)),
            Number | Character | Name => (text, &[]),
            Strings(ref all) => (&all.iter().map(|&each| self.source.slice(each)).collect::<Vec<_>>().join(" "), &[]),
            Index(array, index) => ("[]", &[array, index]),
            Call(callee, ref arguments) if matches!(self.ast.exprs[callee].kind, Name) => {
                (&format!("call {text}"), arguments)
            }
            Call(callee, ref arguments) => ("call", &[&[callee], &arguments[..]].concat()),
            Member(record) => (&format!(".{text}"), &[record]),
            MemberThrough(pointer) => (&format!("->{text}"), &[pointer]),
            Prefix(_, operand) | SizeOfValue(operand) => (text, &[operand]),
            Binary(_, left, right) | And(left, right) | Or(left, right) => (text, &[left, right]),
            Assign(_, left, right) | Comma(left, right) => (text, &[left, right]),
            Conditional(test, yes, no) => ("?:", &[test, yes, no]),
            Increment { target, postfix, .. } => {
                (&format!("{} {text}", if postfix { "postfix" } else { "prefix" }), &[target])
            }
        };
        self.node(label, span, |show| show.exprs(operands));
    }

    fn entries(&mut self, all: &[Designated]) {
        for &Designated { ref designators, value } in all {
            if designators.is_empty() {
                self.expr(value);
                continue;
            }
            self.node("designated", self.ast.exprs[value].span, |show| {
                for &designator in designators {
                    match designator {
                        Designator::Index(index) => {
                            show.node("[]", show.ast.exprs[index].span, |show| show.expr(index))
                        }
                        Designator::Member(name) => show.node(&format!(".{}", show.source.slice(name)), name, |_| {}),
                    }
                }
                show.expr(value);
            });
        }
    }
}
