// What commands have in common: their flags, their way to the data, and their output.
import { Command, InvalidArgumentError, Option } from 'commander';
import type { z } from 'zod';
import { systemClock } from '../engine/clock.ts';
import type { Engine } from '../engine/engine.ts';
import { type Database, openDatabase } from '../store/database.ts';
import type { Vault } from '../store/vault.ts';
import { type Agent, type AgentOptions, createEngine, openAgent } from './agent.ts';
import { auditOf } from './audit.ts';
import type { Purpose } from './binding.ts';
import { loadDataKeys, type Place, settingsFileOf, withCurrentSchema } from './data-folder.ts';
import { loadEnvironment } from './environment-file.ts';
import { createLogger } from './logger.ts';
import { loadSettings, type SecretPart } from './settings/load.ts';
import type { Settings } from './settings/schema.ts';

export interface Flags extends Place {
  json?: boolean;
}

export const jsonOption = (): Option => new Option('--json', 'write only JSON to standard output');

const commandOnData = (name: string, description: string, isChange: (command: Command) => boolean): Command =>
  new Command(name)
    .description(description)
    .addOption(new Option('--data <dir>', 'the embedded database, settings and keys').env('MNP_DATA').default('data'))
    .addOption(new Option('--config <file>', 'the settings, if not DIR/settings.yaml').env('MNP_CONFIG'))
    .addOption(jsonOption())
    .hook('preAction', (command) => {
      const { data, config } = command.opts<Place>();
      loadEnvironment(data);
      command.setOptionValue('config', config ?? process.env.MNP_CONFIG);
      // The flags are the `Place` by which every command reaches its database.
      if (isChange(command)) command.setOptionValue('audit', auditOf(command));
    });

/** A command that touches an agent's data. Each run goes into the audit log. */
export const dataCommand = (name: string, description: string): Command => commandOnData(name, description, () => true);

/** One that only reads or serves, and stays out of the audit log `unless` that flag is given. */
export const readingCommand = (name: string, description: string, { unless = '' } = {}): Command =>
  commandOnData(name, description, (command) => Boolean(command.getOptionValue(unless)));

export const embeddedOption = (): Option =>
  new Option('--embedded', 'give the folder an embedded database, though it seems to belong to another');

/** Checks a flag or an argument by the schema that checks the same thing in the API. */
export const parsedBy =
  <Value>(schema: z.ZodType<Value>) =>
  (typed: string): Value => {
    const parsed = schema.safeParse(typed);
    if (parsed.success) return parsed.data;
    throw new InvalidArgumentError(`${parsed.error.issues[0]?.message}.`);
  };

/** For a command that needs no settings and no key. */
export const withDatabase = <Result>(
  place: Place,
  work: (database: Database) => Promise<Result>,
  purpose?: Purpose,
): Promise<Result> => withCurrentSchema(place, (url) => withDatabaseAt(url, work), purpose);

export function withDatabaseAt<Result>(url: string, work: (database: Database) => Promise<Result>): Promise<Result> {
  // A broken idle connection is replaced, and one in use fails its query.
  const database = openDatabase(url, () => {});
  return work(database).finally(database.close);
}

/** The settings with only these of the parts that hold secrets, so that a command asks for no others. */
export const settingsOf = (place: Place, ...parts: SecretPart[]): Settings =>
  loadSettings(settingsFileOf(place), parts);

const loggerOf = ({ logLevel, operator }: Settings) => createLogger(logLevel).child({ operator: operator.code });

function noDataKey(): never {
  throw new Error('This command runs without the data key.');
}

const NO_VAULT: Vault = {
  seal: noDataKey,
  open: noDataKey,
  sealInSlices: noDataKey,
  openInSlices: noDataKey,
  sealJson: noDataKey,
  openJson: noDataKey,
  prefix: noDataKey,
};

/** For a command that touches no personal data and no equipment, and so needs no secret but the database's. */
export const withEngine = <Result>(
  place: Place,
  work: (engine: Engine) => Promise<Result>,
  settings: Settings = settingsOf(place),
): Promise<Result> =>
  withCurrentSchema(place, (databaseUrl) => {
    const engine = createEngine({ settings, databaseUrl, clock: systemClock, logger: loggerOf(settings) }, NO_VAULT);
    return work(engine).finally(engine.database.close);
  });

export const agentOptionsOf = (place: Place, settings: Settings): Omit<AgentOptions, 'databaseUrl'> => ({
  settings,
  redisUrl: process.env.REDIS_URL || undefined,
  dataKeys: loadDataKeys(place),
  rereadDataKeys: () => loadDataKeys(place),
  clock: systemClock,
  logger: loggerOf(settings),
});

/** By default the agent has none of its connectors. */
export async function withAgent<Result>(
  place: Place,
  work: (agent: Agent) => Promise<Result>,
  settings: Settings = settingsOf(place),
): Promise<Result> {
  const options = agentOptionsOf(place, settings);
  return withCurrentSchema(place, async (databaseUrl) => {
    const agent = await openAgent({ ...options, databaseUrl });
    return work(agent).finally(agent.close);
  });
}

export function print({ json }: Pick<Flags, 'json'>, value: unknown, text: string): void {
  console.log(json ? JSON.stringify(value) : text);
}

/** Aligned columns. Control characters are dropped, so that no stored text can drive the terminal. */
export function table(rows: object[], whenEmpty: string): string {
  const [first] = rows;
  if (!first) return whenEmpty;
  const cell = (value: unknown) =>
    (value instanceof Date ? value.toISOString() : String(value ?? '')).replace(/\p{Cc}/gu, ' ');
  const lines = [Object.keys(first), ...rows.map((row) => Object.values(row).map(cell))];
  const widths = Object.keys(first).map((_, column) =>
    lines.reduce((width, line) => Math.max(width, line[column]?.length ?? 0), 0),
  );
  return lines
    .map((line) =>
      line
        .map((text, column) => text.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** Call it before starting anything, so that an early signal also ends in a clean stop. */
export const stopSignal = (): Promise<string> =>
  new Promise((resolve) => {
    // They stay on: npm passes a terminal's Ctrl-C on, so it arrives twice.
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => resolve(signal));
  });
