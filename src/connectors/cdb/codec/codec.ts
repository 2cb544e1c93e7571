// The interface between the link and a codec. docs/cdb-link.md is its manual.
import type { LastingFault, PassingFault } from '../../../engine/faults.ts';
import type { Acknowledgement, Body, Header, Message, MessageType, Slot } from '../../../rules/messages.ts';
import type { Instant } from '../../../rules/time.ts';
import type { readCopy, writeCopy } from '../copies.ts';
import type { InvalidMessage, WireContent, WireElement } from '../wire.ts';

export type SoapVersion = '1.1' | '1.2';

/** A call of one of the WSDL's operations. `$headers` in the content holds SOAP headers by name. */
export interface WireRequest {
  /** Its name, or `PortType.name` where two port types share one. */
  operation: string;
  /** A string is the text of an input that has no children. */
  content: WireContent | string;
}

export interface WireFault {
  /** In SOAP 1.1's words: 1.2 calls the first two Sender and Receiver. */
  code: 'Client' | 'Server' | 'MustUnderstand' | 'VersionMismatch';
  text: string;
  /** Its children are the typed faults. No schema has checked them. */
  detail?: WireElement;
}

/** A message from the CDB. Left out, `from` is the CDB, `to` is this operator and `sentAt` is the time of arrival. */
export type IncomingMessage = Body & Partial<Header> & Pick<Header, 'messageId'>;

/** What the CDB's reply says about one message of ours. An empty one says only that it arrived. */
export interface Receipt {
  /** Where the reply repeats it. It must be the id that was sent. */
  messageId?: string;
  /** The process's id, where the verdict comes later as a message. */
  npId?: string;
  /** What the reply itself carries, such as NP CDB Confirm or NP CDB Reject. The link fills in their headers. */
  messages?: (Body & Partial<Header>)[];
  slots?: Slot[];
}

/**
 * Everything that depends on the CDB's WSDL. The link does the rest: HTTP, envelopes, faults, namespaces, escaping and
 * validation against the WSDL's schemas. The `decode` functions see only elements that passed those schemas, and throw
 * a `LastingFault` to refuse one all the same.
 */
export interface Codec {
  /** A document/literal WSDL 1.1, by its path from the codec's module. Its schemas must be local files too. */
  wsdlPath: string;
  /** The WSDL of what the CDB calls on us, if it is another. */
  incomingWsdlPath?: string;
  /** The version that we send; 1.1 if left out. Both are always accepted. */
  soapVersion?: SoapVersion;
  /** Sends requests as MTOM, with each `base64Binary` element as an attachment. MTOM is always accepted. */
  mtom?: boolean;
  /** The local names of the SOAP headers that the CDB may mark `mustUnderstand`. */
  understoodHeaders?: readonly string[];
  /** Promises that `decode` refuses anyone but the CDB, so that the endpoint may listen beyond loopback. */
  checksCaller?: boolean;
  /** The messages that the WSDL lacks. A job that needs one fails and says so, and `codec check` skips them. */
  unsupported?: readonly MessageType[];
  /** Envelopes as the CDB sends them, and the fields that each must give. For `codec check`. */
  examples?: readonly { file: string; messages: Partial<Message>[] }[];

  /** Makes the id of a message of ours, once: it is stored. `serial` is a running number from 1. */
  messageId?(seed: { uuid: string; serial: number; createdAt: Instant }): string;
  /** Names the WSDL's operation that carries the message, and fills its input element. */
  encode(message: Message): WireRequest;
  /** Puts messages that are due together into one envelope. One that is alone goes through `encode`. */
  batch?: {
    maxMessages: number;
    /** Messages with one key may share an envelope, and one without a key goes alone. */
    keyOf(message: Message): string | undefined;
    encode(messages: Message[]): WireRequest;
  };
  /** Reads the output, once for each message of the envelope. A one-way operation has none. */
  decodeAcknowledgement(output: WireElement, sent: Message): Receipt;
  /** Reads a fault. With `undefined` its code decides whether the job fails or retries. */
  decodeFault?(fault: WireFault, sent: Message): Receipt | undefined;
  /** Reads a reply with HTTP 2xx that is bare text or empty. It must throw on a text that it does not know. */
  decodeText?(text: string, sent: Message): Receipt;

  /** All the messages of one envelope are stored together, or none is. */
  decode(input: WireElement, operation: string): IncomingMessage | IncomingMessage[];
  /**
   * Fills the operation's output element, once the messages are stored; `acknowledgement` is the first one's. A string
   * is the output's text, and `{ $bare: text }` is sent with no envelope. A one-way operation has no output.
   */
  encodeAcknowledgement(
    acknowledgement: Acknowledgement,
    operation: string,
    request: { input: WireElement; messages: Message[] },
  ): WireContent | string;
  /** Answers a valid input that was refused with an output, where the CDB expects no fault. */
  encodeRefusal?(reason: string, operation: string, input: WireElement): WireContent | string;

  /** Lets the codec make calls of its own. Each process of the agent calls it once, and it must call nothing yet. */
  open?(cdb: CodecLink): Session;
}

export interface CodecLink {
  /**
   * Gives the valid output, which has no name if the operation is one-way or the reply is bare text. Throws
   * `PassingFault` or `LastingFault`; after a SOAP fault, the error's `fault` is the `WireFault`.
   */
  call(request: WireRequest): Promise<WireElement>;
  newMessageId(): Promise<string>;
}

export interface Session {
  /** Wraps the sending of each envelope of messages: it may log in first, change the request, or send it again. */
  send?<Sent>(request: WireRequest, next: (request: WireRequest) => Promise<Sent>): Promise<Sent>;
  /**
   * Fetches waiting messages, awaits `store` with them and the output that held them, and only then acknowledges
   * them to the CDB. It returns `true` to be called again at once.
   */
  poll?(store: (messages: IncomingMessage[], output: WireElement) => Promise<void>): Promise<boolean | undefined>;
  /** Logs out when the agent stops. */
  close?(): Promise<void>;
}

/** Reads and writes XML that travels as a string, within the link's limits. Both throw `InvalidMessage`. */
export interface InnerXml {
  read(text: string): WireElement;
  /** Gives the document without an XML declaration. */
  write(root: string, content: WireContent): string;
}

/** A codec for a WSDL that has one message in an envelope, and is the same both ways. Ours is one. */
export interface SymmetricCodec extends Codec {
  encode(message: Message): { operation: string; content: WireContent };
  decode(input: WireElement, operation: string): Message;
  encodeAcknowledgement(acknowledgement: Acknowledgement, operation: string): WireContent;
  decodeAcknowledgement(output: WireElement, sent: Message): Acknowledgement;
}

/** Handed to a codec, so that its module runs from any folder without importing the package. */
export interface CodecKit {
  /** Refuses what was read. Its text is sent and logged, so it must hold no personal data. */
  InvalidMessage: typeof InvalidMessage;
  /** For a refusal inside an acknowledgement that a retry cannot cure. */
  LastingFault: typeof LastingFault;
  /** For one that it can. */
  PassingFault: typeof PassingFault;
  defaultCodec: SymmetricCodec;
  /** Pass a copy between a message and its XML without making its base64. */
  readCopy: typeof readCopy;
  writeCopy: typeof writeCopy;
  /** `cdb.codecSettings`. Every value is kept out of errors, logs and stored messages. */
  settings: Readonly<Record<string, string>>;
  /** Keeps one more secret out of them, such as a session's token or a password's digest. */
  hide(secret: string): void;
  /** Compares in constant time. A missing or empty secret equals nothing. */
  isSameSecret(given: string | undefined, expected: string | undefined): boolean;
  /** `xsdPath` is from the codec's module, and its schema may have no namespace. Without it nothing is validated. */
  xml(xsdPath?: string): InnerXml;
}

export type CodecFactory = (kit: CodecKit) => Codec | Promise<Codec>;
