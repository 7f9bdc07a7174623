// The MIPS debugger. tests/inside/debugger.rs has the finer points of its answers.

import assert from "node:assert/strict";
import { test } from "node:test";
import { choose, labelled, page, paste, photograph, press, shows } from "./browser.js";

const FACTORIAL = `int calls;
int factorial(int n) {
    int result = 1;
    calls = calls + 1;
    if (n > 1)
        result = n * factorial(n - 1);
    return result;
}
int main() {
    printf("it is %d\\n", factorial(getint()));
    return 0;
}`;

const ASSEMBLY = `.data
greeting: .asciiz "<b>hello"
total: .word 5
half: .float 0.5
.text
main: lw $a0, total
      jal double
      sw $v0, total
      li $v0, 10
      syscall
double: addiu $sp, $sp, -4
      sw $ra, 0($sp)
      addu $v0, $a0, $a0
      addiu $sp, $sp, 4
      jr $ra`;

const gutter = (line) => page.locator(".gutter").getByText(String(line), { exact: true });
const nextLine = () => page.locator(".painted .next .gutter").textContent();
const rowsOf = (label) => labelled(label).locator("tr").allInnerTexts();
/** The values of the rows with this name, from the innermost frame out. */
const valuesOf = async (label, name) =>
  (await rowsOf(label)).map((row) => row.split("\t")).flatMap((cells) => (cells[1] === name ? [cells[2]] : []));

async function move(name) {
  await press(name);
  await page.locator(".debugged[aria-busy=false]").waitFor();
}

async function debugFactorial() {
  await paste(FACTORIAL);
  await labelled("Level").selectOption("0");
  await choose("debugger");
  await labelled("Input").fill("4");
  await shows("f_main");
}

test("a breakpoint stops a recursion, whose frames name their variables, and it runs back", async () => {
  await debugFactorial();
  await gutter(7).click();
  await move("Run on");
  assert.equal(await nextLine(), "7");
  const callers = ["factorial, line 6", "factorial, line 6", "factorial, line 6", "main, line 10", "start"];
  assert.deepEqual(await page.locator("caption").allTextContents(), ["factorial, line 7", ...callers]);
  assert.deepEqual(await valuesOf("Stack", "n"), ["1", "2", "3", "4"]);
  assert.deepEqual(await valuesOf("Data", "g_calls"), ["4"]);
  await photograph("debugger");

  await move("Run on");
  assert.deepEqual(await valuesOf("Stack", "result"), ["2", "1", "1"]);
  await press("Two panes");
  await photograph("debugger-alone");
  await move("Run back");
  assert.deepEqual(await valuesOf("Stack", "result"), ["1", "1", "1", "1"]);
  await move("Line back");
  assert.equal(await nextLine(), "5");

  await gutter(7).click();
  await move("Run on");
  await shows("ended with status 0");
  assert.equal(await labelled("Output").textContent(), "it is 24\n");
  await move("Restart");
  assert.equal(await labelled("Output").textContent(), "");
});

test("a breakpoint moves with its line, and the marks go with the debugger", async () => {
  await debugFactorial();
  await gutter(4).click();
  await labelled("Source").press("Control+Home");
  await labelled("Source").press("Enter");
  assert.equal(await page.locator(".gutter.breakpoint").textContent(), "5");
  await move("Run on");
  assert.equal(await nextLine(), "5");
  await choose("tokens");
  await page.locator(".gutter.breakpoint").waitFor({ state: "detached" });
  assert.equal(await page.locator(".cost, .next").count(), 0);
});

test("a click in the listing sets a breakpoint on an instruction", async () => {
  await debugFactorial();
  await labelled("Assembly").getByText("li $v0, 17").click();
  await move("Run on");
  assert.match(await labelled("Assembly").locator(".current").textContent(), /li \$v0, 17/);
  assert.equal(await labelled("Output").textContent(), "it is 24\n");
});

test("pasted assembly is stepped in the editor, with its registers, its data and its cost by line", async () => {
  await paste(ASSEMBLY);
  await choose("debugger");
  await shows('"<b>hello"');
  assert.equal(await labelled("Assembly").count(), 0);
  await move("Step");
  assert.deepEqual(await labelled("Registers").locator(".changed").allTextContents(), [
    String(0x10010000),
    "5",
    "0x00400008",
  ]);
  for (let count = 0; count < 3; count++) await move("Step");
  assert.equal(await nextLine(), "13");
  assert.deepEqual(await valuesOf("Stack", "($ra)"), ["0x0040000c"]);
  // `lw` by a label is `lui` and `lw`. A load or a store costs 3, a jump 2, and the rest 1.
  assert.deepEqual(await page.locator(".cost").allTextContents(), ["4", "2", "1", "3"]);
  await photograph("debugger-assembly");
  await move("Out");
  await move("Step");
  assert.deepEqual(await valuesOf("Data", "total"), ["10"]);
  assert.deepEqual(await valuesOf("Data", "half"), ["0.5"]);
  await move("Back");
  assert.deepEqual(await valuesOf("Data", "total"), ["5"]);
  await labelled("Hexadecimal").check();
  assert.deepEqual(await valuesOf("Data", "half"), ["0x3f000000"]);
});

test("a fault is shown at its line, and an endless loop ends in a message", async () => {
  await labelled("Language").selectOption({ label: "MIPS assembly" });
  await paste("li $t0, 2\nlw $t1, 0($t0)\nli $t2, 3");
  await choose("debugger");
  await move("Run on");
  await shows("unaligned address 0x00000002");
  assert.equal(await nextLine(), "2");
  await photograph("debugger-fault");
  await paste("again: j again");
  await move("Run on");
  await shows("step 20000000, cost 40000000: the debugger goes no further");
});
