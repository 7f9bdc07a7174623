// The panes, the editor and the workbench's tabs.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { choose, labelled, page, paste, photograph, press, shows } from "./browser.js";

/** Made by zlib, for `write(1234).` and its P-code in one pane. */
const FIRST_FORMAT =
  "#1:eJw9jcEKgzAQRP9lTxZEau3Jr_AuPSw6hkBcFxOrIP57Nwi9zXszMCcJz6CWuNLwpJISjmS4rz6hqF_N-1GZDSxuY5eHmfBFsFhb9qJbujXEeckTHZYRJpQFkdr-L2avkT52si_d3U0cIq4fbkEpCw";

const CONTENT = {
  tokens: /class/,
  steps: /shift \d+/,
  reductions: /->/,
  tree: /./,
  ast: /./,
  symbols: /name/,
  functions: /f_\w+/,
  hir: /i32/,
  tac: /FUNCTION|:=/,
  quads: /operand1/,
  cfg: /RETURN/,
  passes: /===/,
  registers: /=\$/,
  pcode: /coursec P-code/,
  mips: /Compiled by coursec at -O2/,
  ppc: /Compiled by coursec at -O2/,
  run: /Press Run/,
  machine: /step 0/,
  debugger: /step 0, cost 0/,
};

for (const example of ["static_links.pl0", "control.sy", "pointers.c", "recursion.a", "sorting.mjava"]) {
  test(`every pane shows ${example}`, async () => {
    await labelled("Examples").selectOption({ label: example });
    await labelled("Level").selectOption("2");
    const stack = example.endsWith("mjava") ? /coursec stack code/ : /mini-Java's own/;
    const llvm = example.endsWith(".c") ? /without C's pointers/ : /Compiled by coursec/;
    for (const [stage, content] of Object.entries({ ...CONTENT, stack, llvm })) {
      await choose(stage);
      await shows(content);
      if (stage in CONTENT) assert.equal(await labelled("First stage pane").locator(".error").count(), 0, stage);
      if (example.endsWith("mjava")) await photograph(stage);
    }
  });
}

test("an error shows in place, goes when it is mended, and a reload keeps the text", async () => {
  await labelled("Source").fill("var x;\nbegin y := 1 end.");
  await page.locator(".problems").getByText("2:7: `y` is not declared").waitFor();
  assert.equal(await page.locator(".wrong").textContent(), "y");
  assert.equal(await page.locator(".keyword").first().textContent(), "var");
  await photograph("error");
  await labelled("Source").fill("var x;\nbegin x := 4321 end.");
  await shows("4321", "Second stage");
  await page.reload();
  await shows("4321", "Second stage");
  assert.equal(await labelled("Source").inputValue(), "var x;\nbegin x := 4321 end.");
});

test("a macro's expansion does not lend its colours to the text", async () => {
  await labelled("Language").selectOption("c");
  await labelled("Source").fill("#define TWICE(x) 2 * x\nint main(void) { return TWICE(lost); }");
  await page.locator(".problems").getByText("`lost` is not declared").waitFor();
  assert.deepEqual(await page.locator(".keyword").allTextContents(), ["int", "void", "return"]);
  assert.equal(await page.locator(".number").count(), 0);
});

test("a faulty program shows its symbols and its reductions beside the error, and its last good code dimmed", async () => {
  const [first, second] = [labelled("First stage pane"), labelled("Second stage pane")];
  await labelled("Source").fill("var x;\nbegin x := 4321 end.");
  await shows("4321", "Second stage");
  await choose("symbols");
  await labelled("Source").fill("var kept;\nbegin lost := 1 end.");
  await shows("`lost` is not declared");
  await shows("kept");
  await second.locator(".stale").waitFor();
  assert.equal(await first.locator(".stale").count(), 0);
  await choose("reductions");
  await labelled("Source").fill("var x;\nbegin x := 1; x := ; end.");
  await shows("expected an expression");
  await shows("AssignStm -> Identifier ASSIGN Expr");
  await photograph("reductions-before-error");
});

test("pointing at a source line lights its code, and the other way round", async () => {
  await labelled("Source").fill("var x;\nbegin\nx := 111;\nwrite(x + 222)\nend.");
  await choose("pcode");
  await shows("lit 0 222");
  await labelled("Source").hover({ position: { x: 30, y: 50 } });
  assert.match((await labelled("First stage pane").locator(".lit").allTextContents()).join(), /^; line 3.*lit 0 111/);
  await labelled("First stage pane").getByText("lit 0 222").hover();
  assert.match(await page.locator(".painted .lit").textContent(), /write\(x \+ 222\)/);
});

test("the passes' diff and the flow graph are linked to the source, both ways", async () => {
  const [first, second] = [labelled("First stage pane"), labelled("Second stage pane")];
  await paste("var x;\nbegin\nread(x);\nwrite(x * (100 + 11));\nwrite(x + 222)\nend.");
  await choose("passes");
  await choose("cfg", "Second stage");
  await shows("#111");
  await shows("#222", "Second stage");
  await labelled("Source").hover({ position: { x: 30, y: 70 } });
  const lit = await first.locator(".lit").allTextContents();
  assert.ok(lit.some((row) => /^-.*#100 \+ #11$/.test(row)) && lit.some((row) => /^\+.*#111$/.test(row)), lit);
  assert.ok(!lit.join().includes("#222"), lit);
  assert.match((await second.locator(".lit").allTextContents()).join(), /#100 \+ #11.*WRITE/);
  await photograph("passes-and-graph");
  await second.getByText("#222").hover();
  assert.match(await page.locator(".painted .lit").textContent(), /write\(x \+ 222\)/);
  await first.getByText("#111").first().hover();
  assert.match(await page.locator(".painted .lit").textContent(), /100 \+ 11/);
});

test("the detected language is shown, and follows what is pasted over a file", async () => {
  const detected = (language) => labelled("Language").getByText(`Detected: ${language}`).waitFor({ state: "attached" });
  await detected("pl0");
  await labelled("Examples").selectOption({ label: "control.sy" });
  await detected("sysy202");
  await labelled("Source").fill("var x; begin x := 4321 end.");
  await detected("pl0");
  await shows("4321", "Second stage");
  const [download] = await Promise.all([page.waitForEvent("download"), press("Save")]);
  assert.equal(download.suggestedFilename(), "pasted.pl0");
});

test("panes are resized by pointer and by keyboard, and a reload keeps that", async () => {
  const width = async () => Math.round((await labelled("First stage pane").boundingBox()).width);
  const [before, splitter] = [await width(), page.getByRole("separator").first()];
  const { x, y } = await splitter.boundingBox();
  await page.mouse.move(x + 2, y + 100);
  await page.mouse.down();
  await page.mouse.move(x - 198, y + 100);
  await page.mouse.up();
  assert.ok(Math.abs((await width()) - before - 200) < 8);
  await splitter.press("ArrowRight");
  const resized = await width();
  assert.ok(Math.abs(resized - before - 160) < 8);
  await page.reload();
  assert.equal(await width(), resized);
  await splitter.dblclick();
  assert.equal(await width(), before);
});

test("the registers' column is in view beside a second pane", async () => {
  await choose("registers");
  const pane = await labelled("First stage pane").boundingBox();
  const cell = await labelled("First stage pane").getByText(/=\$/).first().boundingBox();
  assert.ok(cell.x + cell.width < pane.x + pane.width);
});

test("a link carries the program and the panes to another browser", async () => {
  const text = "{ 你好 } var x; begin read(x); write(x + 4321) end.";
  await paste(text);
  await labelled("Level").selectOption("2");
  await choose("run");
  await labelled("Input").fill("1000");
  await choose("tac", "Second stage");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await press("Link");
  await page.getByRole("button", { name: "Copied" }).waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await page.evaluate(() => [localStorage, sessionStorage].forEach((storage) => storage.clear()));
  await page.goto("about:blank");
  await page.goto(link);
  await shows("#4321", "Second stage");
  await press("Run");
  await shows("5321");
  assert.deepEqual([await labelled("Source").inputValue(), await labelled("Level").inputValue()], [text, "2"]);

  await paste("write(8765).");
  await shows("#8765", "Second stage");
  await page.reload();
  await shows("#8765", "Second stage");
  const [dialog] = await Promise.all([page.waitForEvent("dialog"), page.goto(link.slice(0, -20))]);
  assert.match(dialog.message(), /damaged/);
  assert.equal(await labelled("Source").inputValue(), "write(8765).");
});

test("a link of the first format still opens", async () => {
  await page.goto(page.url() + FIRST_FORMAT);
  await shows("lit 0 1234");
  assert.equal(await labelled("Second stage pane").isHidden(), true);
});

test("a link does not replace unsaved text unless the user lets it", async () => {
  await paste("write(77).");
  page.removeAllListeners("dialog");
  page.once("dialog", (dialog) => dialog.dismiss());
  await Promise.all([page.waitForEvent("dialog"), page.goto(page.url() + FIRST_FORMAT)]);
  await shows("77", "Second stage");
  assert.equal(await labelled("Source").inputValue(), "write(77).");
});

test("a run can be stopped, and the next one works", async () => {
  await paste("var x; begin read(x); write(x + 1); while x = 0 do end.");
  await choose("run");
  await labelled("Input").fill("0");
  await press("Run");
  await press("Stop");
  await shows("stopped");
  await labelled("Input").fill("41");
  await press("Run");
  await shows("42");
});

test("a program runs with input, and an endless one ends in a message", async () => {
  await labelled("Source").fill("var x; begin read(x); write(x * x); while x = 0 do end.");
  await choose("run");
  await labelled("Input").fill("12");
  await labelled("Machine").selectOption("mips");
  await page.keyboard.press("Control+Enter");
  await shows("144");
  assert.match(await labelled("Cost").textContent(), /instructions/);
  await photograph("ran");
  await labelled("Input").fill("0");
  await press("Run");
  await shows(/still running after the limit/);
});

test("the machine and the parser step forwards and back", async () => {
  await labelled("Source").fill("var x;\nprocedure p; write(x);\nprocedure q; call p;\nbegin x := 7; call q end.");
  await choose("machine");
  await press("+10");
  await shows("step 10");
  await press("Back");
  await shows("step 9");
  assert.deepEqual(await page.locator("caption").allTextContents(), ["p", "q", "program"]);
  assert.match(await page.locator("table").first().textContent(), /dynamic link4 → q.*static link0 → program/);
  await choose("steps", "Second stage");
  for (let count = 0; count < 3; count++) await press("Forward");
  await photograph("stepping");
  await labelled("Step").press("ArrowLeft");
  assert.match(await page.locator(".stacks").textContent(), /^#0var\d+IDENT\d+$/);
});

test("a tree folds and zooms from the keyboard, and can be downloaded", async () => {
  const nodes = page.locator(".picture rect");
  await nodes.first().waitFor();
  await labelled("Source").hover({ position: { x: 30, y: 170 } });
  await photograph("start");
  const root = page.locator(".picture [role=button]").first();
  await root.press("Enter");
  assert.equal(await nodes.count(), 1);
  const before = (await nodes.boundingBox()).width;
  await root.press("+");
  assert.ok((await nodes.boundingBox()).width > before);
  const [download] = await Promise.all([page.waitForEvent("download"), press("Download")]);
  assert.match(readFileSync(await download.path(), "utf8"), /^<svg/);
});

test("a file in another encoding opens, and saves as UTF-8", async () => {
  const buffer = Buffer.from("\ufeff{ größer }\r\nwrite(77).", "utf16le");
  await page.locator("input[type=file]").setInputFiles({ name: "wide.pl0", mimeType: "text/plain", buffer });
  await shows("77");
  const [download] = await Promise.all([page.waitForEvent("download"), press("Save")]);
  assert.equal(readFileSync(await download.path(), "utf8"), "{ größer }\nwrite(77).");
});

test("markup in a string and a comment stays text in every pane", async () => {
  const markup = "</text></pre><img id=intruder src=x>";
  await labelled("Language").selectOption("c");
  await labelled("Source").fill(`int main(void) { printf("${markup}"); return 0; } // ${markup}`);
  await shows(markup);
  for (const stage of Object.keys(CONTENT)) {
    await choose(stage);
    if (stage === "run") await press("Run");
    if (["tokens", "tree", "cfg", "run"].includes(stage)) await shows(markup);
    assert.equal(await page.locator("#intruder").count(), 0, stage);
  }
});

test("a long program has elements only for the lines in view", async () => {
  await paste(`var x;\nbegin\n${"x := x + 1;\n".repeat(2000)}write(x + 98765) end.`);
  await choose("pcode");
  await labelled("Source").press("Control+End");
  await labelled("Source").press("ArrowUp");
  await labelled("Source").press("ArrowDown");
  await shows("lit 0 98765");
  assert.ok((await page.locator("body *").count()) < 2000);
  await choose("steps");
  await labelled("Step").press("End");
  await shows("accept");
});

test("the grammar tab shows sets, tables, conflicts and a parse, also in the dark", async () => {
  await press("Light / dark");
  await press("Grammar");
  for (const content of ["(1) E -> E + T", "+ * ) #", "acc", "This method has none."]) await shows(content, "View");
  await photograph("grammar-overview");
  const views = {
    rules: "E -> E + T",
    first: "( id",
    follow: "#",
    automaton: "I11",
    states: "E' -> · E",
    steps: "accept",
  };
  for (const [view, content] of Object.entries({ ...views, summary: "12", table: "acc" })) {
    await choose(view, "View");
    await shows(content, "View");
    await photograph(`grammar-${view}`);
  }
  await labelled("Rules").fill("E -> E + E | id");
  await page.locator(".conflict").waitFor();
  await photograph("grammar-conflict");
  await choose("conflicts", "View");
  await shows("shift/reduce", "View");
  await choose("ambiguities", "View");
  await shows("E + E · + E", "View");
  await photograph("grammar-ambiguities");
  await choose("overview", "View");
  await shows("the grammar is ambiguous", "View");
  await photograph("grammar-overview-conflict");
});

test("the overview is of one grammar, even if that is edited while its parts come", async () => {
  await press("Grammar");
  for (let count = 0; count < 30; count++) {
    await labelled("Rules").fill(`N${count} -> a N${count} | b`);
    await page.waitForTimeout(count);
  }
  await shows("N29 -> a N29", "View");
});

test("the grammar tab says what it guessed, transforms, and scans with a Flex file", async () => {
  await press("Grammar");
  await labelled("Rules").fill("L -> L n | $");
  await page.getByText("`$` is read as the empty string").waitFor();
  await choose("left-recursion", "View");
  await shows("L' -> n L' | ε", "View");
  await labelled("Symbol for the empty string").fill("ε");
  await shows("L -> $ L'", "View");

  await labelled("Symbol for the empty string").fill("");
  await page.locator("summary").click();
  await labelled("Token rules").fill("%%\n[0-9]+ return n;\n");
  await labelled("Sentence").fill("12 345");
  await choose("steps", "View");
  await shows("Input: n n #", "View");
  await photograph("grammar-flex");
});

test("the automata tab draws an expression's automata, and runs a scanner", async () => {
  await press("Automata");
  const views = { nfa: "accept", dfa: "{1 2 4 5 6 7 10}", minimal: "round 2: {A C}", steps: "go to E" };
  for (const [view, content] of Object.entries(views)) {
    await choose(view, "Automaton");
    await shows(content, "Automaton");
    await photograph(`automata-${view}`);
  }
  await labelled("Regular expression").fill("(<b>");
  await page.locator("#automata .problems").getByText("unclosed group").waitFor();

  await labelled("Patterns").selectOption("scanner");
  await shows("longer than IF", "Automaton");
  await photograph("automata-scanner-steps");
  await labelled("Scanner").fill('%%\n[a-z]+ return NAME;\nif return IF;\n"<b>" ;\n');
  await page.getByText("this rule can never match").waitFor();
  await choose("minimal", "Automaton");
  await labelled("Automaton pane").locator("svg text").getByText('"<b>"').waitFor();
  await press("Light / dark");
  await photograph("automata-scanner");
});

test("what the first release kept in the browser still opens", async () => {
  const kept = { name: "a.pl0", text: "write(1).", tab: "grammar", rules: "S -> a S | b", grammarView: "follow" };
  await page.evaluate((kept) => {
    const served = JSON.parse(sessionStorage.getItem("coursec")).served;
    sessionStorage.setItem("coursec", JSON.stringify({ ...kept, served, sentence: "a b", method: "slr" }));
  }, kept);
  await page.reload();
  await shows("FOLLOW(S) = { # }", "View");
  assert.equal(await labelled("Sentence").inputValue(), "a b");
  assert.equal(await labelled("Method").inputValue(), "slr");
});
