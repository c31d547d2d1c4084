namespace Farkas;

/// <summary>The kinds of optimizer that the log frames with a start and an end.</summary>
internal enum OptimizerFamily
{
    InteriorPoint,
    Simplex,
    FirstOrder,
    Concurrent,
}

internal sealed record OptimizerStarted(OptimizerFamily Family) : ProgressEvent;

internal sealed record OptimizerFinished(OptimizerFamily Family, double Seconds) : ProgressEvent;

/// <summary>An answer failed the check on the original problem, and the solve goes on in the way described.</summary>
internal sealed record Recovery(string Remedy) : ProgressEvent;

/// <summary>The interior solution of a minimization from which a basic one was identified.</summary>
internal sealed record InteriorSolutionFound(Problem Problem, Solution Solution) : ProgressEvent;

/// <summary>The answer, to the problem in its form as a minimization.</summary>
internal sealed record SolveFinished(Problem Problem, Solution Solution) : ProgressEvent
{
    /// <summary>What the check of the answer has measured, if that is known.</summary>
    public MeasuredSide[]? Sides { get; init; }

    /// <summary>Whether a limit leaves no time to measure anything more.</summary>
    public bool IsOverdue { get; init; }
}

internal enum SideKind
{
    Primal,
    Dual,
    FarkasRay,
}

/// <summary>The objective of one side of a solution, and its largest violations.</summary>
internal sealed record MeasuredSide(SideKind Kind, double Objective, double Equations, double Bounds, double Cones);
