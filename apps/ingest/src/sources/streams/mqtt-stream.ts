import type { Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { ErrorWithReasonCode, MqttClient } from 'mqtt';
import type { MqttSettings } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import type { AddressGuard } from '@groundshift/outbound';
import type { ClaimedSource } from '@groundshift/store';
import { faultOf } from '../fault';
import { reconnectPauseS } from './backoff';
import { openSocket } from './open-socket';
import { type Link, StreamSource } from './stream-source';

/** The client holds a message whole, and MQTT allows 256 MB. */
const LONGEST_MESSAGE_BYTES = 2 * 2 ** 20;
/** The first byte of a broker's first packet (MQTT 3.1.1, 3.2). */
const CONNACK = 0x20;
/** The return codes of CONNACK for a bad user name or password, and for "not authorized". */
const LOGIN_REFUSALS = [4, 5];
/** The client gives this code to what it cannot parse. */
const MALFORMED_PACKET = 0x81;
/** Every broker takes an identifier of 23 letters and digits (MQTT 3.1.1, 3.1.3.1). */
const CLIENT_ID_LENGTH = 23;

function notMqtt(): InputError {
  return new InputError('not-mqtt', 'The server gave no MQTT answer. Check the port and TLS.');
}

function explained(error: Error): Error {
  if (!(error instanceof ErrorWithReasonCode)) return faultOf(error) ? error : notMqtt();
  if (error.code === MALFORMED_PACKET) return notMqtt();
  return LOGIN_REFUSALS.includes(error.code)
    ? new InputError('wrong-password', 'The broker refused the user name or password.')
    : new InputError('broker-refused', `The broker refused the connection (${error.code}).`);
}

function checkBroker(socket: Socket, client: MqttClient): void {
  socket.once('data', ([first]: Buffer) => {
    if (first !== CONNACK) socket.destroy(notMqtt());
  });
  let bytes = 0;
  client.on('packetreceive', () => (bytes = 0));
  socket.on('data', ({ length }: Buffer) => {
    if ((bytes += length) <= LONGEST_MESSAGE_BYTES) return;
    const reason = `A message is longer than ${LONGEST_MESSAGE_BYTES / 2 ** 20} MB. Publish the receiver's output in smaller parts.`;
    socket.destroy(new InputError('message-too-long', reason));
  });
}

/**
 * Subscribes to one topic, whose messages in order are the receiver's bytes. The session is
 * persistent, so the broker keeps what is published with QoS 1 while no worker is connected.
 */
export class MqttStream extends StreamSource<MqttSettings> {
  protected override readonly peer = 'broker';

  constructor(
    source: ClaimedSource<MqttSettings>,
    private readonly guard: AddressGuard,
  ) {
    super(source);
  }

  protected open(): Link {
    const { id, settings, password } = this.source;
    const { topic, username } = settings;
    const socket = openSocket(settings, this.guard);
    const data = new PassThrough();
    let failure: Error | undefined;
    const fail = (error: Error): void => {
      failure ??= error;
      socket.destroy();
    };
    socket.on('error', (error) => fail(explained(error)));
    const client = new MqttClient(() => socket, {
      clientId: `gs${id.replaceAll('-', '')}`.slice(0, CLIENT_ID_LENGTH),
      clean: false,
      // MQTT 3.1.1 sends no password without a user name.
      username: username ?? (password === null ? undefined : ''),
      password: password ?? undefined,
      reconnectPeriod: 0,
    });
    checkBroker(socket, client);
    client.on('error', (error) => fail(explained(error)));
    client.on('connect', () =>
      client.subscribe(topic, { qos: 1 }, (error) => {
        if (!error || socket.destroyed) return;
        fail(new InputError('topic-refused', `The broker does not let this user read ${topic}.`));
      }),
    );
    // The next message is read, and this one acknowledged, only once this one has been taken.
    client.handleMessage = (packet, done): void => {
      // The session outlives a change of topic, and with it the former subscription.
      if (packet.topic !== topic) client.unsubscribe(packet.topic);
      if (packet.topic !== topic || data.writableEnded || data.write(packet.payload)) done();
      else data.once('drain', done);
    };
    socket.once('close', () => {
      client.end(true);
      data.end();
    });
    async function* messages(): AsyncGenerator<Buffer> {
      yield* data;
      if (failure) throw failure;
    }
    return { socket, data: messages() };
  }

  protected pauseS(tookS: number, error: unknown): number {
    return reconnectPauseS(this.countFailure(tookS), faultOf(error)?.code === 'wrong-password');
  }
}
