using Farkas.Optimizers.Tableau;

namespace Farkas.Optimizers.Crossover;

/// <summary>
/// Counts the short pushes that have moved each variable. Beside a dense row or column, one variable absorbs what every
/// push leaves over. If it blocks, the pushed variable takes over its part, and each such update of the factor depends
/// on all those before it. A push may as well go the other way, where a variable of its own usually blocks first. Then
/// the absorbing variable changes only for one with a wider range, which is rare.
/// </summary>
internal sealed class Traffic(SimplexTableau tableau)
{
    /// <summary>The other way is at most so many times as long as the nearer, so that no digits are lost.</summary>
    public const double MostGrowth = 1000;

    /// <summary>A push that moves more variables has blockers on all sides.</summary>
    private const int LongestPush = 100;

    /// <summary>The other way is not taken for a pivot that is so many times smaller.</summary>
    private const double PivotLoss = 10;

    private readonly int[] counts = new int[tableau.RowCount < IPush.LargeBasis ? 0 : tableau.Variables.Count];

    /// <summary>Whether a push that moves so many variables is counted.</summary>
    public bool Covers(int moved) => counts.Length > 0 && moved <= LongestPush;

    public void Count(int variable) => counts[variable]++;

    /// <summary>Whether a push before the one just counted has moved the variable.</summary>
    public bool IsBusy(int variable) => counts[variable] > 1;

    public bool Prefers(int other, double otherPivot, int blocker, double pivot) =>
        counts[other] < counts[blocker] && PivotLoss * Math.Abs(otherPivot) >= Math.Abs(pivot);
}
