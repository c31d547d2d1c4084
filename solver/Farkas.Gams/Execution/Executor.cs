namespace Farkas.Gams;

/// <summary>Runs statements in order.</summary>
internal sealed class Executor
{
    private readonly Diagnostics diagnostics;
    private readonly CancellationToken cancellation;
    private readonly Evaluator evaluator;
    private readonly Listing listing;
    private readonly DisplayWriter displays;
    private readonly PutFiles puts;
    private readonly SolverLink link;
    private readonly Dictionary<string, double> options = [];
    private readonly List<Slot> loopSlots = [];

    public Executor(SymbolTable symbols, Diagnostics diagnostics, Listing listing, GamsHost host)
    {
        (this.diagnostics, this.listing, cancellation) = (diagnostics, listing, host.Cancellation);
        evaluator = new Evaluator(symbols, diagnostics, cancellation);
        displays = new DisplayWriter(symbols, listing.Text);
        puts = new PutFiles(symbols, evaluator, host);
        link = new SolverLink(symbols, evaluator, diagnostics, listing, host);
    }

    private enum Flow
    {
        Next,
        Continue,
        Break,
        Stop,
    }

    private int Decimals => (int)options.GetValueOrDefault("decimals", 3);

    public void Run(Statement[] program)
    {
        try
        {
            Execute(program);
        }
        finally
        {
            puts.SaveAll();
        }
    }

    private Flow Execute(Statement[] block)
    {
        cancellation.ThrowIfCancellationRequested();
        foreach (var statement in block)
        {
            if ((diagnostics.IsFull ? Flow.Stop : Execute(statement)) is not Flow.Next and var flow)
            {
                return flow;
            }
        }

        return Flow.Next;
    }

    private Flow Execute(Statement statement)
    {
        switch (statement)
        {
            case Assignment { Target: Reference target } assignment:
                Assign(target, assignment.Domain, assignment.Value);
                break;
            case Assignment { Target: AttributeValue target } assignment when evaluator.Holds(assignment.Domain.Condition):
                target.Symbol.Attributes[target.Name] = evaluator.Evaluate(assignment.Value);
                NoteIfPassedOver(statement, target.Name);
                break;
            case LoopStatement loop:
                return Loop(loop);
            case IfStatement choice:
                return Execute(choice.Branches.FirstOrDefault(branch => evaluator.Holds(branch.Condition)).Body ?? []);
            case RepeatStatement repeat:
                return Repeat(Passes(repeat), repeat.Body);
            case ForStatement count:
                return Repeat(Passes(count), count.Body);
            case JumpStatement jump:
                return jump.IsBreak ? Flow.Break : Flow.Continue;
            case DisplayStatement display:
                displays.Write(display.Place, display.Items, Decimals);
                break;
            case AbortStatement abort:
                displays.Write(abort.Place, abort.Items, Decimals);
                return !abort.IsError
                    ? Flow.Stop
                    : throw abort.Place.Error($"abort: {abort.Items.FirstOrDefault()?.Text ?? "the model stopped itself"}");
            case OptionStatement { Name: "seed" } seed:
                evaluator.Random.Seed(double.IsFinite(seed.Value) ? seed.Value : throw seed.Place.Error("a seed must be finite"));
                break;
            case OptionStatement option:
                options[option.Name] = option.Value;
                NoteIfPassedOver(statement, option.Name);
                break;
            case NoteStatement note:
                listing.Note(note.Place, note.Text);
                break;
            case ClearStatement clear:
                clear.Symbol.Records.Clear();
                break;
            case LayoutStatement layout:
                displays.Layouts[layout.Symbol] = layout;
                break;
            case PutStatement put:
                puts.Execute(put);
                break;
            case SolveStatement solve:
                return Solve(solve);
        }

        return Flow.Next;
    }

    private void NoteIfPassedOver(Statement statement, string name)
    {
        if (ModelSettings.PassedOver.Contains(name))
        {
            listing.Note(statement.Place, $"{name} is passed over: it has no meaning in Farkas");
        }
    }

    /// <summary>Equations take control of their sets afresh, whatever loops the solve stands in.</summary>
    private Flow Solve(SolveStatement solve)
    {
        int[] labels = [.. loopSlots.Select(slot => slot.Label)];
        loopSlots.ForEach(slot => slot.Label = 0);
        bool solved = diagnostics.Count == 0 && link.Solve(solve, new ModelSettings(solve.Model, options));
        foreach (var (slot, label) in loopSlots.Zip(labels))
        {
            slot.Label = label;
        }

        cancellation.ThrowIfCancellationRequested();
        return solved ? Flow.Next : Flow.Stop;
    }

    /// <summary>
    /// All values are computed before any is stored, so the right side sees the old ones. Where the value has guards, only
    /// their records and the target's own can change, and the two are visited in turn.
    /// </summary>
    private void Assign(Reference target, Domain domain, Node value)
    {
        var records = target.Symbol.Records;
        var (keys, values) = (new List<int>(), new List<double>());
        var key = new int[target.Selectors.Length];
        void Visit()
        {
            if (evaluator.TryKey(target, key) && evaluator.Evaluate(value) is var result
                && (result != 0 || target.Field != Field.Level || records.Get(key) != 0
                    || target.Symbol is SetSymbol { Root.IsSingleton: true }))
            {
                keys.AddRange(key);
                values.Add(target.Symbol is SetSymbol && result != 0 ? 1 : result + 0);
            }
        }

        var guards = domain.Guards;
        var valueGuards = domain.Slots.Length > 0 ? Sparsity.GuardsOf(value) : [];
        bool sparse = target.Field is Field.Level or Field.Marginal && domain.Condition?.IsRandom != true
            && (valueGuards.Length > 0 || value is Constant { Value: 0 });
        if (!sparse || records.Keys.Count > 0)
        {
            evaluator.Walker.Walk(domain, sparse ? [.. guards, target] : guards, Visit);
        }

        if (sparse && valueGuards.Length > 0)
        {
            evaluator.Walker.Walk(domain, [.. guards, .. valueGuards], Visit);
        }

        bool singleton = target.Symbol is SetSymbol { Root.IsSingleton: true };
        if (singleton)
        {
            records.Clear();
        }

        for (int entry = 0; entry < values.Count; entry++)
        {
            keys.CopyTo(entry * key.Length, key, 0, key.Length);
            records.Set(key, target.Field, values[entry]);
        }

        records.Compact();
        if (singleton && records.NonzeroCount > 1)
        {
            throw target.Place.Error($"this gives the singleton set '{target.Symbol.Name}' more than one member");
        }
    }

    /// <summary>The tuples are fixed as the loop starts. Its condition is tested at each one, as the body may change it.</summary>
    private Flow Loop(LoopStatement loop)
    {
        Slot[] slots = [.. loop.Domain.Controlled];
        var tuples = new List<int[]>();
        evaluator.Walker.Walk(loop.Domain with { Condition = null }, loop.Guards, () =>
            tuples.Add(Array.ConvertAll(slots, slot => slot.Label)));
        loopSlots.AddRange(slots);
        var flow = Repeat(tuples.Select(tuple =>
        {
            for (int place = 0; place < slots.Length; place++)
            {
                slots[place].Label = tuple[place];
            }

            return evaluator.Holds(loop.Domain.Condition);
        }), loop.Body);
        loopSlots.RemoveRange(loopSlots.Count - slots.Length, slots.Length);
        Array.ForEach(slots, slot => slot.Label = 0);
        return flow;
    }

    /// <summary>Runs a body once for each true item of a sequence that prepares each pass as it is asked for it.</summary>
    private Flow Repeat(IEnumerable<bool> passes, Statement[] body)
    {
        foreach (bool runs in passes)
        {
            if (runs && Execute(body) is (Flow.Break or Flow.Stop) and var flow)
            {
                return flow == Flow.Stop ? flow : Flow.Next;
            }
        }

        return Flow.Next;
    }

    private IEnumerable<bool> Passes(RepeatStatement repeat)
    {
        for (bool done = false; !done && evaluator.Holds(repeat.While); done = repeat.Until is not null && evaluator.Holds(repeat.Until))
        {
            yield return true;
        }
    }

    private IEnumerable<bool> Passes(ForStatement count)
    {
        // A step such as 0.1 is not a double, and its rounding must not cost the last pass.
        const double StepSlack = 1e-9;
        double from = evaluator.Evaluate(count.From), to = evaluator.Evaluate(count.To);
        double step = count.Step is null ? 1 : SpecialValues.Plain(evaluator.Evaluate(count.Step));
        step = step > 0 ? (count.Downward ? -step : step) : throw count.Place.Error("the step of a for statement must be positive");
        for (double pass = 0; pass <= ((to - from) / step) + StepSlack; pass++)
        {
            count.Counter.Records.Set([], Field.Level, from + (pass * step));
            yield return true;
        }
    }
}
