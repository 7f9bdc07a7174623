// Runs an assembly file on MARS, as compiled to JavaScript: node mars.js program.s < input
// Standard error gets the number of instructions that ran, or else what MARS objected to.
import { readFileSync, writeFileSync } from "node:fs";
import { MIPS } from "@specy/mips";

const lines = readFileSync(0, "latin1").split("\n");
const nextLine = () => lines.shift() ?? "";
let output = "";
const print = (value) => {
  output += value;
};

MIPS.initializeMIPS();
const machine = MIPS.makeMipsFromSource(readFileSync(process.argv[2], "latin1"));
machine.setUndoSize(1);
const assembled = machine.assemble();
if (assembled.hasErrors) {
  throw new Error(assembled.report);
}
machine.setUndoEnabled(false);
machine.initialize(false);
for (const name of ["printInt", "printChar", "printString", "printFloat", "printDouble", "log"]) {
  machine.registerHandler(name, print);
}
machine.registerHandler("stdOut", ([bytes]) => print(Buffer.from(bytes.data).toString("latin1")));
machine.registerHandler("readString", nextLine);
machine.registerHandler("readChar", () => nextLine()[0]);
for (const name of ["readInt", "readFloat", "readDouble"]) {
  machine.registerHandler(name, () => Number(nextLine()));
}

let instructions = 1;
while (!machine.step()) {
  instructions += 1;
}
writeFileSync(1, Buffer.from(output, "latin1"));
writeFileSync(2, `${instructions}\n`);
process.exitCode = machine.getRegisterValue("$v0") === 17 ? machine.getRegisterValue("$a0") & 255 : 0;
