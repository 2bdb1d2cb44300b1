import type { DeliveryView } from '@groundshift/contracts';
import type { StoredDelivery } from '@groundshift/store';

export function deliveryView(delivery: StoredDelivery): DeliveryView {
  return {
    id: delivery.id,
    channel_id: delivery.channelId,
    channel: delivery.channelName,
    alarm_id: delivery.alarmId,
    station: delivery.notice.alarm?.station ?? null,
    rule: delivery.notice.alarm?.rule ?? null,
    event: delivery.notice.event,
    state: delivery.state,
    attempts: delivery.attempts,
    error: delivery.error,
    created_at: delivery.createdAt.toISOString(),
    next_attempt_at: delivery.nextAttemptAt?.toISOString() ?? null,
    delivered_at: delivery.deliveredAt?.toISOString() ?? null,
  };
}
