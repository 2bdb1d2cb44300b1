declare module 'seek-bzip' {
  class Stream {
    readByte(): number;
    seek(position: number): void;
  }
  const Bunzip: {
    Stream: typeof Stream;
    /** Expands and verifies the block that starts at a bit of a bzip2 stream. */
    decodeBlock(input: Stream, bitPosition: number): Buffer;
  };
  export default Bunzip;
}
