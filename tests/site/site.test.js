// What only the static site has to show. It needs SITE=folder.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { labelled, page, paste, serverAddress, shows, takeComplaints } from "../page/browser.js";

const askSite = (route, request) =>
  page.evaluate(async ([route, request]) => (await import("./carrier.js")).carry(route, request), [route, request]);

async function assertSameAnswer(route, request) {
  const served = fetch(`${serverAddress}api/${route}`, { method: "POST", body: JSON.stringify(request) });
  const [found, expected] = await Promise.all([askSite(route, request), served.then((answer) => answer.json())]);
  assert.deepEqual(found, expected, `${route} ${JSON.stringify({ ...request, text: undefined })}`);
}

function* programsIn(...folders) {
  for (const folder of folders) {
    const names = readdirSync(`testdata/${folder}`);
    for (const name of names.filter((each) => /\.(pl0|sy|c|a|mjava|ll|s)$/.test(each))) {
      const input = name.replace(/\w+$/, "in");
      const read = (file) => readFileSync(`testdata/${folder}/${file}`, "utf8");
      yield { name, text: read(name), input: names.includes(input) ? read(input) : "", level: "2" };
    }
  }
}

test("each stage of the examples is what `serve` makes of it", async () => {
  const stages = { json: ["tokens", "ast", "symbols", "hir", "quads", "ssa", "registers"], svg: ["tree", "cfg"] };
  for (const example of (await askSite("examples", {})).examples.filter((_, index) => index % 2 === 0)) {
    const program = { ...example, level: "2" };
    for (const [format, all] of Object.entries(stages)) {
      for (const stage of all) await assertSameAnswer("show", { ...program, stage, format });
    }
    for (const target of ["pcode", "ppc", "llvm", "stack"]) await assertSameAnswer("show", { ...program, target });
    for (const route of ["check", "passes", "snapshot"]) await assertSameAnswer(route, { ...program, steps: 500 });
    await assertSameAnswer("debug", { ...program, steps: 500, move: "next-line" });
  }
});

test("the test programs are compiled and run as by `serve`, though addresses have 32 bits here", async () => {
  for (const program of programsIn("pl0", "sysy2022", "sysy-national", "c", "a", "mjava", "llvm", "errors")) {
    await assertSameAnswer("show", { ...program, target: "mips" });
    await assertSameAnswer("run", { ...program, engine: "pcode" });
  }
});

test("graphs on which the drawing library panics come out as from `serve`, beside one on which it does not", async () => {
  const nest = "while x < 3 do while x < 3 do x := 1";
  const text = `var x; procedure p; ${nest}; procedure q; if x > 1 then x := 2 else write(x + x); ${nest}.`;
  await assertSameAnswer("show", { name: "nests.pl0", text, stage: "cfg", format: "svg" });
});

test("a program that is too deep for the browser ends in a message, and the page goes on", async () => {
  await paste(`var x; begin read(x); write(x${" + x".repeat(200_000)}) end.`);
  await shows(/nested too deeply for the browser/, "Second stage");
  await paste("write(4321).");
  await shows("4321", "Second stage");
});

test("a recursion without end, and more memory than there is, end in messages", async () => {
  for (const engine of ["pcode", "mips", "llvm"]) {
    const { result } = await askSite("run", { name: "a.pl0", text: "procedure p; call p; call p.", engine });
    assert.match(result.fault, /stack overflow|limit of 100000000 steps/, engine);
  }
  const text = "int a[260000000]; int main() { a[getint()] = 1; return 0; }";
  for (const engine of ["pcode", "mips", "llvm"]) {
    const { result, failure } = await askSite("run", { name: "a.sy", text, input: "5", engine });
    assert.ok(result?.status === 0 || /limit of 2 GiB/.test(failure), `${engine}: ${failure}`);
  }
});

test("if the compiler cannot be fetched, the page says so", async () => {
  await page.route("**/coursec.wasm.gz", (route) => route.fulfill({ status: 404 }));
  await page.reload();
  await page.getByText("the compiler could not be loaded").waitFor();
  assert.equal(await labelled("Source").count(), 0);
  assert.ok(takeComplaints().some((each) => each.includes("404")));
});
