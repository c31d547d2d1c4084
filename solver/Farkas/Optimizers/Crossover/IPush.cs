namespace Farkas.Optimizers.Crossover;

/// <summary>
/// One phase of basis identification: it removes one kind of variable that a basic solution cannot have.
/// </summary>
internal interface IPush
{
    /// <summary>
    /// A smaller pivot would make the basis ill-conditioned. The violation that passing it leaves is the clean-up's.
    /// </summary>
    const double SmallestPivot = 1e-7;

    /// <summary>From so many rows on, pushes that each touch all those before them would dominate a solve.</summary>
    const int LargeBasis = 4000;

    CrossoverPhase Phase { get; }

    bool Needs(int variable);

    /// <summary>Pushes a variable. False, with nothing changed, if the factor was too inaccurate.</summary>
    bool TryPush(int variable);
}
