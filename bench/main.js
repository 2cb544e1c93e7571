// npm run bench -- [PART...] [--ports N] [--numbers N] [--gaps N] [--copies N] [--stored N]
// The benchmarks of docs/performance.md. Exits with 1 if a target is missed.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { measureCopies } from '../build/wire/copies.js';
import { measureDelay } from '../build/wire/delay.js';
import { measureLargePort } from '../build/wire/large-port.js';
import { measureWholePorts } from '../build/wire/whole-ports.js';
import { measureBursts, measureServiceGap } from './ports/cut-over.js';
import { measureScan } from './ports/scan.js';
import { measureWithHistory } from './ports/stored.js';

const SIZES = { ports: 2000, numbers: 10_000, gaps: 200, copies: 300, stored: 1_000_000 };

/** For a part that prints its own figures. */
function runAlone(path) {
  const program = fileURLToPath(new URL(path, import.meta.url));
  if (spawnSync(process.execPath, [program], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  return {};
}

const PARTS = {
  redis: (sizes) => measureWholePorts('redis', sizes),
  delay: measureDelay,
  embedded: (sizes) => measureWholePorts('embedded', sizes),
  large: measureLargePort,
  copies: measureCopies,
  bursts: measureBursts,
  gap: measureServiceGap,
  scan: measureScan,
  stored: measureWithHistory,
  bodies: () => runAlone('../build/bodies/main.js'),
  sip: () => runAlone('../build/sip/main.js'),
  ss7: () => runAlone('../build/ss7/main.js'),
  routing: () => runAlone('routing/main.js'),
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: Object.fromEntries(Object.keys(SIZES).map((name) => [name, { type: 'string' }])),
});
const sizes = Object.fromEntries(Object.entries(SIZES).map(([name, size]) => [name, Number(values[name] ?? size)]));
if (!Object.values(sizes).every((size) => size > 0 && size % 4 === 0)) throw new Error('A size is a multiple of 4');
if (!positionals.every((name) => PARTS[name])) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}`);

for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  console.log(name);
  for (const [what, figure] of Object.entries(await PARTS[name](sizes))) {
    const { value = figure, target, isMet = true } = figure;
    console.log(`  ${what}: ${value}${target ? ` (${isMet ? 'meets' : 'MISSES'} ${target})` : ''}`);
    if (!isMet) process.exitCode = 1;
  }
}
