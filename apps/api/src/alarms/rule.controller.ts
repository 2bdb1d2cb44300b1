import { Body, Controller, Delete, Get, HttpStatus, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Rule, RULE_UNITS } from '@groundshift/alarms';
import {
  type Page,
  pageOf,
  type RuleView,
  storedRuleSchema,
  writeRuleSchema,
} from '@groundshift/contracts';
import { Operations } from '@groundshift/operations';
import { type NetworkModel, Store, type StoredRule } from '@groundshift/store';
import { PathId, PathNetwork } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';

function ruleView({ id, rule, createdAt }: StoredRule): RuleView {
  return { id, ...rule, unit: RULE_UNITS[rule.kind], created_at: createdAt.toISOString() };
}

@ApiTags('Alarms')
@Controller('v1/networks/:network/rules')
export class RuleController {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  @Get()
  @Operation({ role: 'read', summary: 'List alarm rules', answer: pageOf(storedRuleSchema) })
  async list(@PathNetwork() network: NetworkModel): Promise<Page<RuleView>> {
    return wholeList((await this.store.rules.ofNetwork(network.id)).map(ruleView));
  }

  @Post()
  @Operation({
    role: 'write',
    summary: 'Add an alarm rule',
    description: 'It is judged at once on the present solutions.',
    status: HttpStatus.CREATED,
    answer: storedRuleSchema,
  })
  async create(
    @PathNetwork() network: NetworkModel,
    @Body({ schema: writeRuleSchema }) rule: Rule,
  ): Promise<RuleView> {
    return ruleView(await this.operations.alarms.addRule(network.id, rule));
  }

  @Get(':id')
  @Operation({ role: 'read', summary: 'Read an alarm rule', answer: storedRuleSchema })
  async read(@PathNetwork() network: NetworkModel, @PathId('rule') id: string): Promise<RuleView> {
    return ruleView(await this.operations.alarms.rule(network.id, id));
  }

  @Put(':id')
  @Operation({ role: 'write', summary: 'Replace an alarm rule', answer: storedRuleSchema })
  async replace(
    @PathNetwork() network: NetworkModel,
    @PathId('rule') id: string,
    @Body({ schema: writeRuleSchema }) rule: Rule,
  ): Promise<RuleView> {
    return ruleView(await this.operations.alarms.replaceRule(network.id, id, rule));
  }

  @Delete(':id')
  @Operation({
    role: 'write',
    summary: 'Delete an alarm rule',
    description: 'Its alarms clear, and their history stays.',
  })
  remove(@PathNetwork() network: NetworkModel, @PathId('rule') id: string): Promise<void> {
    return this.operations.alarms.removeRule(network.id, id);
  }
}
