import { setFlagsFromString } from 'node:v8';
import { z } from 'zod';
import { collectGarbage } from '../../bytes/collect-garbage.ts';
import { tcpPort } from '../../connectors/settings-fields.ts';
import { watchHistory } from '../../engine/lost-history.ts';
import { bind } from '../binding.ts';
import { type Flags, parsedBy, print, readingCommand, stopSignal, withAgent } from '../command.ts';
import { settingsFileOf } from '../data-folder.ts';
import { type Roles, runAgent } from '../run-agent.ts';
import { loadSettings } from '../settings/load.ts';
import { witnessIn } from '../witness.ts';

interface RunFlags extends Flags {
  port?: number;
  cdbPort?: number;
}

export const portFlag = parsedBy(z.string().regex(/^\d+$/, 'Expected a port number').transform(Number).pipe(tcpPort));

/** Beyond `drainSeconds`, for closing the connections and the embedded database. */
const CLOSING_SECONDS = 20;

/** Nothing that a process waits for, at its start or at its end, may keep it from ending. */
export function endWithin(seconds: number): void {
  setTimeout(() => {
    console.error(`The agent did not stop in ${seconds} seconds, and ends as it is.`);
    process.exit(1);
  }, seconds * 1000).unref();
}

function tuneV8(): void {
  // With plenty of memory at hand, V8 lets the heap grow to four times its live size between collections.
  setFlagsFromString('--heap-growing-percent=40');
  // Optimising the WebAssembly of undici and Prisma takes 60 MB that never come back. libxml2's is loaded already.
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
  // On busy cores a collection that is shared among threads stops the process until the last of them has had its turn.
  for (const step of ['scavenge', 'compaction', 'pointer-update', 'weak-ref-clearing'])
    setFlagsFromString(`--no-parallel-${step}`);
  // Only a collection sets the heap's next limit, and the last one was before these flags.
  collectGarbage();
}

async function runUntilStopped(flags: RunFlags, roles: Roles): Promise<void> {
  tuneV8();
  const stopping = stopSignal();
  const settings = loadSettings(settingsFileOf(flags));
  void stopping.then(() => endWithin(settings.drainSeconds + CLOSING_SECONDS));
  settings.listen.port = flags.port ?? settings.listen.port;
  if (settings.cdb) settings.cdb.listen.port = flags.cdbPort ?? settings.cdb.listen.port;
  await withAgent(
    flags,
    async (agent) => {
      await bind(flags.data, agent.databaseUrl, (problem) => agent.logger.warn(problem));
      const history = await watchHistory(agent.engine, witnessIn(flags.data));
      const { url, soapUrl, stop } = await runAgent(agent, roles).catch((error) => {
        history.stop();
        throw error;
      });
      const places = [
        url && `listens on ${url}`,
        soapUrl && `takes the CDB's messages on ${soapUrl}`,
        roles.works && 'runs jobs',
      ];
      print(flags, { url, soapUrl }, `The agent of ${settings.operator.code} ${places.filter(Boolean).join(', ')}.`);
      agent.logger.info(`Stopping on ${await stopping}`);
      await stop().finally(history.stop);
    },
    settings,
  );
}

export const serveCommand = readingCommand('serve', "serve the REST API and the CDB's endpoint, and run jobs")
  .option('--port <number>', "the REST API's port, instead of listen.port", portFlag)
  .option('--cdb-port <number>', "the port for the CDB's messages, instead of cdb.listen.port", portFlag)
  .option('--no-worker', 'leave the jobs to separate workers')
  .action((flags: RunFlags & { worker: boolean }) => runUntilStopped(flags, { listens: 'all', works: flags.worker }));

export const workerCommand = readingCommand('worker', 'run jobs')
  .option('--port <number>', 'serve health and metrics on this port', portFlag)
  .action((flags: RunFlags) =>
    runUntilStopped(flags, { listens: flags.port === undefined ? 'none' : 'status', works: true }),
  );
