import type { Identity } from '@groundshift/contracts';
import { control, map as createMap, tileLayer, type Map } from 'leaflet';
import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

/** Close enough to part stations a metre apart. Tiles are enlarged beyond their own last level. */
const DEEPEST_ZOOM = 23;
const DEEPEST_TILE_ZOOM = 19;

/** A map in the element. It loads nothing unless the operator has named a tile server. */
export function useLeaflet(
  box: RefObject<HTMLElement | null>,
  tiles: Identity['map_tiles'],
): Map | undefined {
  const [map, setMap] = useState<Map>();
  useLayoutEffect(() => {
    if (!box.current) return undefined;
    const created = createMap(box.current, {
      attributionControl: false,
      maxZoom: DEEPEST_ZOOM,
      zoomSnap: 0.25,
      zoomAnimation: false,
      scrollWheelZoom: false,
      // On a phone one finger must still scroll the page; two move the map.
      dragging: matchMedia('(pointer: fine)').matches,
    });
    created.on('focus', () => created.scrollWheelZoom.enable());
    created.on('blur', () => created.scrollWheelZoom.disable());
    control.scale({ imperial: false }).addTo(created);
    if (tiles) {
      control.attribution({ prefix: false }).addAttribution(tiles.attribution).addTo(created);
      tileLayer(tiles.url, {
        maxZoom: DEEPEST_ZOOM,
        maxNativeZoom: DEEPEST_TILE_ZOOM,
        referrerPolicy: 'origin',
      }).addTo(created);
    }
    const observer = new ResizeObserver(() => created.invalidateSize());
    observer.observe(box.current);
    setMap(created);
    return () => {
      observer.disconnect();
      created.remove();
    };
  }, [box, tiles]);
  return map;
}
