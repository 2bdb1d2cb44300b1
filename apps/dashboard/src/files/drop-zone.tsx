import type { VNode } from 'preact';
import { ForWriters } from '../shell/identity';
import { useNetwork } from '../shell/network-context';
import { navigate } from '../shell/route';
import { startUploads } from './uploads';

/** Starts uploading to the open network, and goes to the page that shows the progress. */
export function useUpload(): (files: File[]) => void {
  const { network, link } = useNetwork();
  return (files) => {
    void startUploads(network.name, files);
    navigate(link('files'));
  };
}

/** Says that files can be dropped, and offers the picker. The drop itself works on the whole window. */
export function DropZone(): VNode {
  const upload = useUpload();
  return (
    <ForWriters>
      <label class="drop-zone">
        <strong>
          Drop files or folders anywhere, or <span>choose files</span>
        </strong>
        <small>
          RINEX, Hatanaka, RTCM 3, UBX, navigation, SP3 and ANTEX, plain or in archives;
          stations.csv
        </small>
        <input
          class="unseen"
          type="file"
          multiple
          onChange={({ currentTarget }) => {
            upload([...(currentTarget.files ?? [])]);
            currentTarget.value = '';
          }}
        />
      </label>
    </ForWriters>
  );
}
