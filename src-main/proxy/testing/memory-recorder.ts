// Keeps what the proxy records as plain objects, with bytes as Latin-1 text.
export class MemoryRecorder {
  sessions = [];
  exchanges = [];
  /** Set it to a promise to play a disk that is behind. */
  backlog = undefined;

  openSession(client) {
    const session = {
      ...client,
      id: this.sessions.length + 1,
      state: 'new',
      waitingFor: 'request',
      states: [],
      lines: [],
    };
    this.sessions.push(session);
    const recording = {
      id: session.id,
      update: (details) => Object.assign(session, details),
      setState(state, waitingFor) {
        if (state !== session.state) session.states.push(state);
        Object.assign(session, { state, waitingFor });
      },
      log: (text) => session.lines.push(text),
      beginExchange: (head, url, host) => this.#begin(session, recording, head, url, host),
      close: (closure) => Object.assign(session, { state: 'closed', closure }),
    };
    return recording;
  }

  #begin(session, sessionRecording, head, url, host) {
    const slot = ({ text }) => ({ head: text, wire: '', data: '', trailers: [], complete: false });
    const exchange = {
      url,
      host,
      request: slot(head),
      interims: [],
      notes: [],
      rules: [],
      messages: [],
      moments: [],
      finished: false,
    };
    this.exchanges.push(exchange);
    return {
      id: this.exchanges.length,
      session: sessionRecording,
      waitFor: (waitingFor) => Object.assign(session, { waitingFor }),
      mark: (moment) => exchange.moments.push(moment),
      connected: (address, reused) => Object.assign(exchange, { address, reused }),
      note: (text) => exchange.notes.push(text),
      head: (name, given) => Object.assign(exchange, { [name]: slot(given) }),
      interim: ({ text }) => exchange.interims.push(text),
      body(name, piece) {
        exchange[name].wire += piece.wire.toString('latin1');
        exchange[name].data += piece.data.toString('latin1');
        exchange[name].trailers = piece.trailers ?? exchange[name].trailers;
      },
      end: (name) => Object.assign(exchange[name], { complete: true }),
      reopen: (name) => Object.assign(exchange[name], { complete: false }),
      message: (message) => exchange.messages.push({ ...message, data: Buffer.from(message.data).toString('latin1') }),
      changedBy: (rule) => exchange.rules.push(rule),
      backlog: () => this.backlog,
      finish: (failure) => exchange.finished || Object.assign(exchange, { finished: true, failure }),
    };
  }
}
