// What the `group` option accepts, and what the compiler says when it does not. Types only.

/** Says where the entities are in a value of type V. */
export interface Binding<in V> {
  /** For the type checker only. */
  readonly accepts?: (value: V) => void;
}

export type Bindings<V> = Binding<V> | readonly Binding<V>[];

/** TypeScript checks the options once before it has inferred T from a build that takes `ref`. */
export type Known<T> = unknown extends T ? never : T;

/**
 * The type of `group` in a call, for a value V. `Given` is inferred from what was passed, unless the call
 * has type arguments. If it does not fit, the type is a sentence that says why, which the error quotes.
 */
export type Checked<V, Given> = unknown extends Given
  ? NoInfer<BindingThatFits<V>>
  : | GivenOr<Given, NoInfer<Advice<V, Given extends readonly (infer Each)[] ? Each : Given>>>
    | NoInfer<UnlessNever<Given extends Bindings<V> ? true : never, Bindings<V>>>;

type GivenOr<Given, Mistakes> = [Mistakes] extends [never] ? Given : Mistakes;

/** In generic code the verdict stays open. TypeScript then accepts what the first branch does. */
type UnlessNever<Verdict, Result> = Verdict extends unknown ? Result : never;

type BindingThatFits<V> = Binding<V> | Binding<Evened<V>> | readonly (Binding<V> | Binding<Evened<V>>)[];

/**
 * V, with each member of a union given the others' fields as absent, so that a path is accepted if
 * some member has it. Only for the value and its lists: TypeScript stops comparing deeper mapped types.
 */
type Evened<V, Levels extends 0[] = [], All = V> = V extends readonly (infer Item)[]
  ? readonly Evened<Item, Levels>[]
  : V extends object
    ? {
        [K in keyof V | FieldsOf<All>]: K extends keyof V
          ? [Levels, V[K]] extends [[], readonly unknown[]]
            ? Evened<V[K], [0]>
            : V[K]
          : undefined;
      }
    : V;

type FieldsOf<V> = V extends readonly unknown[] ? never : V extends object ? keyof V & string : never;
/** Of the members of a union that have it. */
type FieldOf<V, Name> = V extends unknown ? (Name extends keyof V ? V[Name] : never) : never;
/** Paths cross arrays, up to two deep here. */
type Row<V> = NonNullable<V extends readonly (infer A)[] ? (A extends readonly (infer B)[] ? B : A) : V>;

/** What is wrong with a binding, or `never`. */
type Advice<V, Given> = Given extends Binding<V> | undefined
  ? never
  : Given extends Binding<infer Wanted>
    ? Follow<V, Wanted, ''>
    : Binding<V>;

/** Goes down the value along a binding's path. `Wanted` is what the binding accepts from here on. */
type Follow<V, Wanted, Path extends string> = [V] extends [Wanted]
  ? never
  : [Extract<Wanted, ReadonlyMap<unknown, unknown>>] extends [never]
    ? Step<V, Exclude<NonNullable<Wanted>, readonly unknown[]>, Path>
    : [PathsTo<V, Wanted>] extends [never]
      ? NoEntities<Path>
      : `the entities are further inside the value: use .at('${Join<Path, PathsTo<V, Wanted>>}')`;

type Step<V, Wanted, Path extends string, Name extends string = keyof Wanted & string> = string extends Name
  ? NoEntities<Path>
  : [Name] extends [never]
    ? NoEntities<Path>
    : [Name] extends [FieldsOf<Row<V>>]
      ? Follow<FieldOf<Row<V>, Name>, FieldOf<Wanted, Name>, Join<Path, Name>>
      : `the value has no field '${Join<Path, Name>}': check the path`;

type NoEntities<Path extends string> =
  `${Path extends '' ? 'the value' : `the value at '${Path}'`} does not hold this group's entities`;

type Join<Path extends string, Name extends string> = Path extends '' ? Name : `${Path}.${Name}`;

/** The paths in V, of up to three steps, that lead to what is wanted. */
type PathsTo<V, Wanted, Steps extends 0[] = []> = Steps['length'] extends 3
  ? never
  : {
      [Name in FieldsOf<Row<V>>]: [FieldOf<Row<V>, Name>] extends [Wanted]
        ? Name
        : Join<Name, PathsTo<FieldOf<Row<V>, Name>, Wanted, [...Steps, 0]>>;
    }[FieldsOf<Row<V>>];
