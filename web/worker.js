// The engine's thread. Its first message is the compiled module, and each further one a request.

/** @type {{ initSync(options: { module: WebAssembly.Module }): void, reply(route: string, body: Uint8Array): string }} */
const engine = Reflect.get(self, "engine");

self.onmessage = ({ data: { module, route, body } }) => {
  if (module) engine.initSync({ module });
  else self.postMessage(engine.reply(route, body));
};
