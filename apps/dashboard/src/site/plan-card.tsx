import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DeleteButton } from '../controls/buttons';
import { FormButton } from '../controls/dialog';
import { Field, NumberField, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { Card } from '../controls/page';
import { placesOf } from '../map/places';
import { withQuery } from '../server/address';
import { request } from '../server/request';
import { useNetwork, useStations } from '../shell/network-context';
import { useImageAddress, usePlanImage } from './plan-image';

const ANCHORS = ['first', 'second'] as const;

interface Click {
  x: number;
  y: number;
  /** Where its mark is drawn. */
  style: { left: string; top: string };
}

function PlanFields({ ids }: { ids: string[] }): VNode {
  const [file, setFile] = useState<File>();
  const [clicks, setClicks] = useState<Click[]>([]);
  const address = useImageAddress(file);
  const mark = ({
    currentTarget: image,
    offsetX,
    offsetY,
  }: MouseEvent & { currentTarget: HTMLImageElement }): void => {
    const [across, down] = [offsetX / image.clientWidth, offsetY / image.clientHeight];
    const click = {
      x: Math.round(across * image.naturalWidth),
      y: Math.round(down * image.naturalHeight),
      style: { left: `${100 * across}%`, top: `${100 * down}%` },
    };
    setClicks(clicks.length === 1 ? [clicks[0], click] : [click]);
  };
  return (
    <>
      <Field
        label="Image"
        name="image"
        type="file"
        accept="image/png,image/jpeg,image/webp"
        required
        onChange={({ currentTarget }) => setFile(currentTarget.files?.[0])}
        hint="A drawing or an aerial picture, to scale. North need not be up."
      />
      {address && (
        <>
          <p>
            Click where the {clicks.length === 1 ? 'second' : 'first'} station stands. Choose two
            that are far apart.
          </p>
          <div class="plan-picker">
            <img src={address} alt="The site plan" onClick={mark} />
            {clicks.map(({ style }, index) => (
              <span style={style}>{index + 1}</span>
            ))}
          </div>
        </>
      )}
      {ANCHORS.map((anchor, index) => (
        <div class="row">
          <Select
            label={`The ${anchor} station`}
            name={anchor}
            options={ids.map((id) => [id, id] as const)}
            initial={ids.at(index)}
          />
          <NumberField
            key={`x${clicks.at(index)?.x}`}
            label="Pixels from the left"
            name={`${anchor}_x`}
            initial={clicks.at(index)?.x}
            required
          />
          <NumberField
            key={`y${clicks.at(index)?.y}`}
            label="Pixels from the top"
            name={`${anchor}_y`}
            initial={clicks.at(index)?.y}
            required
          />
        </div>
      ))}
    </>
  );
}

export function PlanCard(): VNode {
  const { network, path } = useNetwork();
  const places = placesOf(useStations().data ?? []);
  const image = usePlanImage();
  const store = async (values: FormValues): Promise<void> => {
    const anchors = ANCHORS.map((anchor) => {
      const place = places.find(({ station }) => station.id === values.text(anchor));
      return [
        anchor,
        [place?.lat, place?.lng, values.number(`${anchor}_x`), values.number(`${anchor}_y`)].join(),
      ] as const;
    });
    await request(withQuery(path('site', 'plan'), Object.fromEntries(anchors)), {
      method: 'PUT',
      body: values.file('image'),
    });
  };
  const unplaced =
    places.length > 1 ? 'None.' : 'It is placed by two stations, which need positions first.';
  const absence = network.site.plan ? 'Loading…' : unplaced;
  const actions = places.length > 1 && (
    <>
      {network.site.plan && (
        <DeleteButton what="the site plan" path={path('site', 'plan')}>
          The map loses its background.
        </DeleteButton>
      )}
      <FormButton
        label={network.site.plan ? 'Replace the plan' : 'Add a plan'}
        submit="Save"
        action={store}
        wide
      >
        <PlanFields ids={places.map(({ station }) => station.id)} />
      </FormButton>
    </>
  );
  return (
    <Card title="Site plan" about="The background of the map" actions={actions}>
      {image ? (
        <img class="plan" src={image} alt="The site plan" />
      ) : (
        <p class="empty">{absence}</p>
      )}
    </Card>
  );
}
