// Takes a fresh clone as far as the stage named, one of STAGES. It skips what is up to date, and never writes to
// standard output, which belongs to the command that follows.
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { generateClient } from './prisma-client.js';
import { ROOT, runStep } from './run.js';
import { makeIfStale } from './stamp.js';

const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));
const manifest = readJson('package.json');

function checkNodeVersion() {
  const floor = manifest.engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(floor, 'en', { numeric: true }) >= 0) return;
  console.error(`mnp-agent needs Node ${floor} or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

/** npm lists what it installed in node_modules/.package-lock.json, once it has finished. */
function isInstalled() {
  if (!existsSync(join(ROOT, 'node_modules/.package-lock.json'))) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

function install() {
  if (isInstalled()) return;
  console.error('Installing packages…');
  // No package needs its install script, and Prisma's would try a download from outside the registry.
  const flags = ['--no-save', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  runStep('npm', ['install', ...flags]);
}

function compile() {
  makeIfStale('dist', ['src', 'tsconfig.json', 'package.json', 'package-lock.json'], () => {
    console.error('Building…');
    const built = existsSync(join(ROOT, 'dist')) ? readdirSync(join(ROOT, 'dist')) : [];
    for (const name of built)
      if (!['client', 'console'].includes(name)) rmSync(join(ROOT, 'dist', name), { recursive: true });
    runStep(process.execPath, ['node_modules/typescript/bin/tsc']);
    chmodSync(join(ROOT, manifest.bin['mnp-agent']), 0o755);
  });
}

/** Any source may bear on the API's document, which is quick to write. The rest is done only when that has changed. */
function buildClient() {
  if (!existsSync(join(ROOT, 'dist/openapi.json'))) runStep(process.execPath, ['scripts/client/document.js']);
  makeIfStale('dist/client', ['dist/openapi.json', 'src/client', 'scripts/client', 'package-lock.json'], () => {
    console.error('Building the client…');
    rmSync(join(ROOT, 'dist/client'), { recursive: true, force: true });
    runStep(process.execPath, ['scripts/client/types.js']);
    runStep(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'src/client']);
  });
}

function bundleConsole() {
  makeIfStale('dist/console', ['src/console', 'docs/guide.ru.md', 'vite.config.ts', 'package-lock.json'], () => {
    console.error('Building the console…');
    // A caller's NODE_ENV, such as a test runner's, would bundle React's development build.
    runStep(process.execPath, ['node_modules/vite/bin/vite.js', 'build'], { NODE_ENV: 'production' });
  });
}

const compileBench =
  (name, ...shared) =>
  () =>
    makeIfStale(`build/${name}`, [`bench/${name}`, ...shared, 'dist/.stamp'], () => {
      console.error(`Building bench/${name}…`);
      rmSync(join(ROOT, 'build', name), { recursive: true, force: true });
      runStep(process.execPath, ['node_modules/typescript/bin/tsc', '-p', `bench/${name}`]);
    });
const compileSimulation = compileBench('simulation');
const compileChaos = compileBench('chaos', 'bench/rig');
const compileBodies = compileBench('bodies', 'bench/rig');
const compileWire = compileBench('wire', 'bench/rig', 'bench/ports');
const compileSip = compileBench('sip', 'bench/routing', 'bench/chaos/servers');
const compileSs7 = compileBench('ss7', 'bench/routing', 'bench/chaos/servers');
const compileLists = compileBench('lists');

const STAGES = {
  install: [install],
  generate: [install, generateClient],
  build: [install, generateClient, compile, buildClient, bundleConsole],
  simulation: [install, generateClient, compile, compileSimulation],
  chaos: [install, generateClient, compile, bundleConsole, compileChaos],
  bench: [
    install,
    generateClient,
    compile,
    bundleConsole,
    compileBodies,
    compileWire,
    compileSip,
    compileSs7,
    compileLists,
  ],
  types: [
    install,
    generateClient,
    compile,
    buildClient,
    compileSimulation,
    compileChaos,
    compileBodies,
    compileWire,
    compileSip,
    compileSs7,
    compileLists,
  ],
};
const steps = STAGES[process.argv[2]];
if (!steps) throw new Error(`Name a stage: ${Object.keys(STAGES).join(', ')}.`);
checkNodeVersion();
for (const step of steps) step();
