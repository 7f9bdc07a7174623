// Drives the page in headless Chromium. With SCREENSHOTS=folder, it leaves a picture of each pane there.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { chromium } from "playwright-core";

let server, address, browser, page, complaints;

before(async () => {
  const binary = process.env.COURSEC ?? "target/debug/coursec";
  server = spawn(binary, ["serve", "testdata/pl0/primes.pl0", "--port", "0", "--no-open"]);
  address = String(await once(server.stdout, "data")).split(" ")[1];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
});

after(async () => {
  server.kill();
  await browser.close();
});

beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1440, height: 760 } });
  complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (entry) => entry.type() === "error" && complaints.push(entry.text()));
  page.on("dialog", (dialog) => dialog.accept());
  await page.goto(address);
  await page.getByText("No errors.").waitFor();
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(complaints, []);
});

const labelled = (label) => page.getByLabel(label, { exact: true });
const press = (name) => page.getByRole("button", { name, exact: true }).first().click();
const shows = (text, pane = "First stage") =>
  labelled(`${pane} pane`).locator(".body").getByText(text).first().waitFor();

async function choose(stage, pane = "First stage") {
  await labelled(pane).selectOption(stage);
  await labelled(`${pane} pane`).and(page.locator("[aria-busy=false]")).waitFor();
}

async function photograph(name) {
  if (!process.env.SCREENSHOTS) return;
  for (const [size, width] of Object.entries({ narrow: 420, wide: 1440 })) {
    await page.setViewportSize({ width, height: 760 });
    await page.waitForTimeout(100);
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/${size}-${name}.png`, fullPage: true });
  }
}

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
  // In one piece, as a paste is. `fill` makes an event for each line, which takes the browser half a minute.
  await labelled("Source").evaluate(
    (area, text) => {
      area.value = text;
      area.dispatchEvent(new area.ownerDocument.defaultView.Event("input"));
    },
    `var x;\nbegin\n${"x := x + 1;\n".repeat(2000)}write(x + 98765) end.`,
  );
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
