/** What the type tests make doubles of. Nothing in this folder is run: it is compiled. */

export interface User {
  id: number;
  name: string;
  tags?: string[];
}

export declare class Database {
  #connection: unknown;
  private pool: unknown;
  protected retry(): void;
  constructor(url: string);
  static connect(url: string): Promise<Database>;
  port: number;
  readonly config: { host: string; tls: { verify: boolean } };
  log?: (line: string) => void;
  users: { find(id: number): Promise<User | null>; all(): User[] };
  insert(table: string, row: User, replace?: boolean): number;
  begin(): Transaction;
  commit(transaction: Transaction): Promise<void>;
  get(key: string): string;
  get(key: number, fallback: boolean): number;
  first<T>(rows: T[]): T;
  emit(event: string, ...values: number[]): void;
}

export interface Transaction {
  id: number;
  query(sql: string): Promise<{ rows: User[]; close(): void }>;
}

/** Compiles only if `value` has type `T`, and is not `any`. */
export declare function is<T>(): <V extends T>(value: V & (0 extends 1 & V ? never : V)) => void;
