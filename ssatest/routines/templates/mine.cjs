// A plug-in for ssatest that is a program. Save it as mine.cjs, and run:
//
//     ssatest verify --plugin mine=exec:"node mine.cjs"
//     ssatest run --algorithms auto --plugin mine=exec:"node mine.cjs" --max-bits 65536
//
// Put your own type in place of BigInt. Standard output is for the answers alone.
// For a reduced product, put modulus=2^255-19 in the shape in place of signed and any sizes, and
// perhaps montgomery=256. With modulus=2^256 overflow, say `ssatest 2`, and answer `flag` by 0 or 1.
const readline = require("readline");

const SHAPE = "signed any-order alias max-bits=2^28";
const numbers = [0n, 0n, 0n];

// The operands come from an array and the product is kept, so that the JIT can skip no call.
const operands = [0n, 0n, 0n, 0n];
const products = [0n, 0n];

function time(calls) {
  const start = process.hrtime.bigint();
  for (let i = 0; i < calls; i++) {
    products[i & 1] = operands[i & 1] * operands[2 + (i & 1)];
  }
  return process.hrtime.bigint() - start;
}

const load = (text) => (text[0] === "-" ? -BigInt("0x" + text.slice(1)) : BigInt("0x" + text));
const store = (x) => x.toString(16);

function answer([request, number, ...rest]) {
  if (request === "load") { // load N DIGITS
    numbers[number] = load(rest[0]);
    return "ok";
  }
  if (request === "store") { // store N
    return store(numbers[number]);
  }
  const calls = Number(rest.pop()); // square R A CALLS, or multiply R A B CALLS
  operands.fill(numbers[rest[0]], 0, 2).fill(numbers[rest.pop()], 2);
  const nanoseconds = time(calls);
  numbers[number] = products[(calls - 1) & 1];
  return nanoseconds;
}

process.stdout.write(`ssatest 1 square multiply ${SHAPE} version=${process.versions.node}\n`);
readline.createInterface({ input: process.stdin }).on("line", (line) => {
  process.stdout.write(`${answer(line.split(" "))}\n`);
});
