namespace Farkas.Gams;

/// <summary>Runs statements in order.</summary>
internal sealed class Executor
{
    private const int MostDecimals = 15;

    private readonly Job job;
    private readonly Evaluator evaluator;
    private readonly Assigner assigner;
    private readonly DisplayWriter displays;
    private readonly PutFiles puts;
    private readonly Exchange exchange;
    private readonly SolverLink link;
    private readonly List<Slot> loopSlots = [];

    /// <summary>The count of loops that a break has yet to leave.</summary>
    private int loopsToLeave;

    public Executor(Job job)
    {
        this.job = job;
        evaluator = new Evaluator(job);
        assigner = new Assigner(job, evaluator);
        displays = new DisplayWriter(job.Symbols, job.Host.Listing);
        puts = new PutFiles(job, evaluator);
        exchange = new Exchange(job, puts);
        link = new SolverLink(job, evaluator);
    }

    private enum Flow
    {
        Next,
        Continue,
        Break,
        Stop,
    }

    private int Decimals => (int)Math.Clamp(job.Options.GetValueOrDefault("decimals", 3), 0, MostDecimals);

    /// <summary>
    /// Runs a program. Its put files, and the GDX file that the command line asks for, are written even after an error.
    /// </summary>
    public void Run(Statement[] program, Place origin)
    {
        job.Host.Parameters.PassedOver.ForEach(name => NotePassedOver(origin, name));
        try
        {
            SetOption(origin, "seed", job.Options.GetValueOrDefault("seed", RandomNumbers.DefaultSeed));
            Execute(program);
        }
        catch (GamsException error)
        {
            job.Diagnostics.Add(error);
        }
        finally
        {
            puts.CloseAll();
        }

        if (job.Host.Parameters["gdx"] is { Length: > 0 } name)
        {
            var unloader = new GdxUnloader(job);
            unloader.Add([], origin);
            bool isDefault = name.Equals("default", StringComparison.OrdinalIgnoreCase);
            job.Files.WriteForUser(
                GdxUnloader.WithExtension(isDefault ? $"{Path.GetFileNameWithoutExtension(job.MainFile)}.gdx" : name),
                unloader.ToBytes(origin));
        }
    }

    private Flow Execute(Statement[] block)
    {
        job.Host.Cancellation.ThrowIfCancellationRequested();
        foreach (var statement in block)
        {
            var flow = job.Diagnostics.IsFull ? Flow.Stop : Execute(statement);
            job.Host.Cancellation.ThrowIfCancellationRequested();
            if (flow != Flow.Next)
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
                assigner.Assign(assignment, target);
                break;
            case Assignment { Target: AttributeValue target } assignment
                when evaluator.Holds(assignment.Domain.Condition):
                target.Symbol[target.Name] = evaluator.Evaluate(assignment.Value);
                if (ModelSettings.PassedOver.Contains(target.Name))
                {
                    NotePassedOver(statement.Place, target.Name);
                }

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
                loopsToLeave = jump.Loops;
                return jump.Loops > 0 ? Flow.Break : Flow.Continue;
            case DisplayStatement display:
                displays.Write(display.Place, display.Items, Decimals);
                break;
            case AbortStatement abort:
                displays.Write(abort.Place, abort.Items, Decimals);
                return !abort.IsError
                    ? Flow.Stop
                    : throw abort.Place.Error(
                        $"abort: {abort.Items.FirstOrDefault()?.Text ?? "the model stopped itself"}");
            case OptionStatement option:
                SetOption(option.Place, option.Name, evaluator.Evaluate(option.Value));
                break;
            case SolverStatement choice:
                ChooseSolver(choice);
                break;
            case ClearStatement clear:
                clear.Symbol.Clear();
                break;
            case ShuffleStatement shuffle:
                assigner.Shuffle(shuffle.Symbol);
                break;
            case ProjectionStatement projection:
                Projection.Execute(projection);
                break;
            case ExchangeStatement dealing:
                exchange.Execute(dealing);
                break;
            case CollectStatement collect when !JobFunctions.Collect(collect.Model["handle"], job):
                throw collect.Place.Error($"the handle of '{collect.Model.Name}' belongs to no solve");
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

    private void NotePassedOver(Place place, string name) =>
        job.Listing.Note(place, $"{name} is passed over: it has no meaning in Farkas");

    /// <summary>
    /// The stochastic solvers would solve another problem than the one stated, so to pass them over needs a warning.
    /// </summary>
    private void ChooseSolver(SolverStatement choice)
    {
        foreach (string type in choice.Type == "solver" ? ModelSettings.ModelTypes.Items : [choice.Type])
        {
            job.ChosenSolvers[type] = choice.Solver;
        }

        job.Listing.Note(
            choice.Place, $"option {choice.Type}={choice.Solver} is passed over: Farkas solves every model");
        if (choice.Solver.ToUpperInvariant() is "DECIS" or "DECISC" or "DECISM" or "DE")
        {
            job.Listing.Warn(choice.Place,
                $"Farkas does not have the stochastic solver {choice.Solver}, and solves the model as it stands");
        }
    }

    private void SetOption(Place place, string name, double value)
    {
        job.Options[name] = value;
        if (name == "seed")
        {
            job.Random.Seed(double.IsFinite(value) ? value : throw place.Error("a seed must be finite"));
        }
        else if (name == "execerror" && value == 0)
        {
            job.Diagnostics.Clear();
        }
        else if (name == "execerror")
        {
            job.Diagnostics.Add(place, "the program has set execError");
        }
        else if (ModelSettings.PassedOver.Contains(name))
        {
            NotePassedOver(place, name);
        }
    }

    /// <summary>Equations take control of their sets afresh, whatever loops the solve stands in.</summary>
    private Flow Solve(SolveStatement solve)
    {
        int[] labels = [.. loopSlots.Select(slot => slot.Label)];
        loopSlots.ForEach(slot => slot.Label = 0);
        bool solved = job.Diagnostics.Count == 0 && link.Solve(solve);
        foreach (var (slot, label) in loopSlots.Zip(labels))
        {
            slot.Label = label;
        }

        return solved ? Flow.Next : Flow.Stop;
    }

    /// <summary>
    /// The tuples are fixed as the loop starts. Its condition is tested at each one, as the body may change it.
    /// </summary>
    private Flow Loop(LoopStatement loop)
    {
        Slot[] slots = [.. loop.Domain.Controlled];
        var tuples = new List<int[]>();
        evaluator.Walker.Walk(loop.Domain, loop.Support, () =>
            tuples.Add(Array.ConvertAll(slots, slot => slot.Label)));
        loopSlots.AddRange(slots);
        var flow = Repeat(tuples.Select(tuple =>
        {
            for (int place = 0; place < slots.Length; place++)
            {
                slots[place].Label = tuple[place];
            }

            return evaluator.Holds(loop.Condition);
        }), loop.Body);
        loopSlots.RemoveRange(loopSlots.Count - slots.Length, slots.Length);
        Array.ForEach(slots, slot => slot.Label = 0);
        return flow;
    }

    /// <summary>
    /// Runs a body once for each true item of a sequence that prepares each pass as it is asked for it.
    /// </summary>
    private Flow Repeat(IEnumerable<bool> passes, Statement[] body)
    {
        foreach (bool runs in passes)
        {
            if (runs && Execute(body) is (Flow.Break or Flow.Stop) and var flow)
            {
                return flow == Flow.Stop || --loopsToLeave > 0 ? flow : Flow.Next;
            }
        }

        return Flow.Next;
    }

    private IEnumerable<bool> Passes(RepeatStatement repeat)
    {
        for (bool done = false; !done && evaluator.Holds(repeat.While); done = repeat.Until is not null
            && evaluator.Holds(repeat.Until))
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
        step = step > 0
            ? (count.Downward ? -step : step)
            : throw count.Place.Error("the step of a for statement must be positive");
        for (double pass = 0; pass <= ((to - from) / step) + StepSlack; pass++)
        {
            count.Counter.Records.Set([], Field.Level, from + (pass * step));
            yield return true;
        }
    }
}
