import { polygonHull } from 'd3-polygon';
import { latLngBounds, polygon, type Map } from 'leaflet';
import { createPortal, type VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { StationView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import {
  type MapQuantity,
  mappedMovement,
  VelocityLegend,
  velocityLimits,
} from '@groundshift/presentation';
import { speedOf } from '@groundshift/time-series';
import { Segments } from '../controls/fields';
import { Empty } from '../controls/loaded';
import { Card } from '../controls/page';
import { useIdentity } from '../shell/identity';
import { useNetwork } from '../shell/network-context';
import { similarity, usePlanImage } from '../site/plan-image';
import { placesOf, type Place } from './places';
import { StationMarks, type Mark } from './station-marks';
import { useLeaflet } from './use-leaflet';

/** Room for the arrow and the name of a station at the edge, in pixels. */
const MARGIN = 52;
/** About 40 m across: the view of a lone station. */
const DEEPEST_FIT_ZOOM = 21;

const QUANTITIES = [
  ['displacement', 'Displacement'],
  ['velocity', 'Rate'],
] as const;
const FOCUSES = [
  ['network', 'Network'],
  ['monitors', 'Monitors'],
] as const;
type Focus = (typeof FOCUSES)[number][0];

const withRole = (places: Place[], role: StationView['role']): Place[] =>
  places.filter(({ station }) => station.role === role);

function usePolygon(map: Map | undefined, references: Place[]): void {
  const hull = polygonHull(references.map(({ lat, lng }) => [lat, lng]));
  useLayoutEffect(() => {
    if (!map || !hull) return undefined;
    const style = { color: '#7d8b99', weight: 1.2, fillColor: '#0a64a4', fillOpacity: 0.06 };
    const layer = polygon(hull, { ...style, interactive: false }).addTo(map);
    return () => void layer.remove();
  }, [map, JSON.stringify(hull)]);
}

/** Fits the map when other stations come into focus, and says whether it has a view to draw on. */
function useView(map: Map | undefined, inFocus: Place[]): boolean {
  const [resets, setResets] = useState(0);
  useLayoutEffect(() => {
    map?.on('viewreset zoomend', () => setResets((count) => count + 1));
  }, [map]);
  useLayoutEffect(() => {
    map?.fitBounds(latLngBounds(inFocus), {
      padding: [MARGIN, MARGIN],
      maxZoom: DEEPEST_FIT_ZOOM,
      animate: false,
    });
  }, [map, inFocus.map(({ station }) => station.id).join()]);
  return resets > 0;
}

function importance({ inAlarm, station, movement }: Mark): number[] {
  return [Number(inAlarm), Number(station.role === 'reference'), speedOf(movement)];
}

function byImportance(first: Mark, second: Mark): number {
  const [a, b] = [importance(first), importance(second)];
  return b[0] - a[0] || b[1] - a[1] || b[2] - a[2];
}

function StationMap({
  places,
  quantity,
  focus,
}: {
  places: Place[];
  quantity: MapQuantity;
  focus: Focus;
}): VNode {
  const { link, network } = useNetwork();
  const { plan } = network.site;
  const image = usePlanImage();
  const box = useRef<HTMLDivElement>(null);
  const map = useLeaflet(box, useIdentity().map_tiles);
  const monitors = withRole(places, 'monitor');
  const hasView = useView(map, focus === 'monitors' && monitors.length > 0 ? monitors : places);
  usePolygon(map, withRole(places, 'reference'));
  const movements = places.map(({ station }) =>
    mappedMovement(quantity, station.motion, station.state),
  );
  const known = movements.filter((movement) => movement !== undefined);
  const limits = velocityLimits(known);
  const marksOn = (view: Map): Mark[] =>
    places
      .map((place, i): Mark => {
        const { station } = place;
        const { x, y } = view.latLngToLayerPoint(place);
        return {
          station,
          at: [x, y],
          movement: movements[i],
          inAlarm: station.alarm_level !== null,
          href: link('stations', station.id),
        };
      })
      .sort(byImportance);
  return (
    <>
      <div ref={box} class="map" role="group" aria-label="Map of the stations" />
      {map &&
        hasView &&
        plan &&
        image &&
        createPortal(
          <svg class="marks site-plan leaflet-zoom-hide" width="1" height="1" aria-hidden="true">
            <image
              href={image}
              transform={similarity(
                plan.anchors,
                plan.anchors.map(({ latitude, longitude }) =>
                  map.project([latitude, longitude]).subtract(map.getPixelOrigin()),
                ),
              )}
            />
          </svg>,
          map.getPanes().overlayPane,
        )}
      {map &&
        hasView &&
        createPortal(
          <StationMarks marks={marksOn(map)} limits={limits} />,
          map.getPanes().markerPane,
        )}
      <p class="legend">
        <span>△ reference</span>
        <span>○ monitor</span>
        {places.some(({ station }) => station.alarm_level) && <span>Solid ring: alarm</span>}
        {known.length > 0 ? (
          <VelocityLegend {...limits} quantity={quantity} />
        ) : (
          <span>Grey: not known yet</span>
        )}
      </p>
    </>
  );
}

export function MapCard({ stations }: { stations: StationView[] }): VNode {
  const [quantity, setQuantity] = useState<MapQuantity>('displacement');
  const [focus, setFocus] = useState<Focus>('network');
  const places = placesOf(stations);
  const unplaced = stations.length - places.length;
  return (
    <Card
      title="Map"
      about={unplaced > 0 && `Without ${counted(unplaced, 'station')} of unknown position`}
      actions={
        places.length > 0 && (
          <>
            <Segments
              label="Arrows show"
              options={QUANTITIES}
              value={quantity}
              onChange={setQuantity}
            />
            <Segments label="Fit the map to" options={FOCUSES} value={focus} onChange={setFocus} />
          </>
        )
      }
    >
      {places.length > 0 ? (
        <StationMap {...{ places, quantity, focus }} />
      ) : (
        <Empty title="No station has a position yet" />
      )}
    </Card>
  );
}
