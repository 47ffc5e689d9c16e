// What Dash and Plotly put on the page before our modules run.

/** Plain data from Python, which alone knows and checks its keys. */
type Json = Record<string, any>;

declare const Plotly: {
  react(plot: HTMLElement, traces: Json[], layout: Json, config?: Json): Promise<unknown>;
  purge(plot: HTMLElement): void;
  [method: string]: (...values: any[]) => any;
};

declare const dash_clientside: {
  no_update: object;
  set_props(id: string | Json, props: Json): void;
  callback_context: { triggered: { prop_id: string; value: any }[]; triggered_id?: any };
};

declare const dash_component_api: { getLayout(id: string | Json): { props: Json } };

declare const React: {
  createElement(type: unknown, props?: Json | null, ...children: unknown[]): unknown;
  createContext<T>(value: T): { Provider: unknown; value?: T };
  useContext<T>(context: { value?: T }): T;
  useState<T>(first: T | (() => T)): [T, (value: T) => void];
  useId(): string;
  useRef<T>(first: T): { current: T };
  useLayoutEffect(effect: () => unknown, dependencies?: unknown[]): void;
  useSyncExternalStore<T>(subscribe: (listener: () => void) => () => void, read: () => T): T;
  Fragment: unknown;
};

interface Window {
  Plotly: typeof Plotly;
  dash_clientside: typeof dash_clientside & Json;
  dash_component_api: typeof dash_component_api;
  socialfield: Json;
}
