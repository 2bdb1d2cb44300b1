import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import type { SchemaEngine } from '@prisma/schema-engine-wasm';
import pg from 'pg';
import { inPackage, openDatabase } from '@groundshift/runtime';

const { CHAR, TEXT } = pg.types.builtins;

interface EngineBindings {
  SchemaEngine: typeof SchemaEngine;
  __wbg_set_wasm(exports: WebAssembly.Exports): void;
}

/** Prisma's native schema engine needs a download. The same engine as WebAssembly does not. */
async function loadEngine(): Promise<typeof SchemaEngine> {
  const folder = dirname(createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm'));
  const bindings = (await import(join(folder, 'schema_engine_bg.js'))) as EngineBindings;
  const { instance } = await WebAssembly.instantiate(
    readFileSync(join(folder, 'schema_engine_bg.wasm')),
    { './schema_engine_bg.js': bindings as unknown as WebAssembly.ModuleImports },
  );
  // The engine reports its panics through this global.
  Object.assign(globalThis, { PRISMA_WASM_PANIC_REGISTRY: { set_message: console.error } });
  bindings.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
  return bindings.SchemaEngine;
}

/** Prisma's adapter rejects the catalog's one-byte `"char"`: it gets text, and the engine its label. */
function catalogAdapter(pool: pg.Pool): PrismaPg {
  const charColumns = new Set<string>();
  pool.on('connect', ({ connection }: pg.PoolClient & Partial<Pick<pg.Client, 'connection'>>) => {
    connection?.prependListener('rowDescription', ({ fields }: { fields: pg.FieldDef[] }) => {
      for (const field of fields.filter(({ dataTypeID }) => dataTypeID === Number(CHAR))) {
        charColumns.add(field.name);
        field.dataTypeID = TEXT;
      }
    });
  });
  const factory = new PrismaPg(pool);
  const connect = factory.connect.bind(factory);
  factory.connect = async () => {
    const adapter = await connect();
    const queryRaw = adapter.queryRaw.bind(adapter);
    adapter.queryRaw = async (query) => {
      charColumns.clear();
      const result = await queryRaw(query);
      const columnTypes = result.columnTypes.map((type, column) =>
        charColumns.has(result.columnNames[column]) ? ColumnTypeEnum.Character : type,
      );
      return { ...result, columnTypes };
    };
    return adapter;
  };
  return factory;
}

/** The SQL that takes a scratch database with every migration to the schema. Empty if they agree. */
export async function schemaDifference(configDir = inPackage('prisma', 'schema')): Promise<string> {
  const files = readdirSync(configDir).map((path) => ({
    path,
    content: readFileSync(join(configDir, path), 'utf8'),
  }));
  const database = await openDatabase({});
  const pool = new pg.Pool({ connectionString: database.url });
  try {
    const engines = await loadEngine();
    const engine = await engines.new(
      { datamodels: files.map(({ path, content }) => [path, content]) },
      () => undefined,
      bindMigrationAwareSqlAdapterFactory(catalogAdapter(pool)),
    );
    const { exitCode, stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    });
    return exitCode === 0 ? '' : (stdout ?? '');
  } finally {
    await pool.end();
    await database.stop();
  }
}
