using System.Globalization;
using Farkas.Options;

namespace Farkas.Logging;

/// <summary>Writes the lines of a log, with numbers in its notation and objectives in the user's sense.</summary>
internal sealed class LogWriter(TextWriter writer, LogOptions options, ObjectiveSense sense)
{
    public LogOptions Options => options;

    /// <summary>Whether the optimizer works on the dual form, whose objective is the negated one.</summary>
    public bool IsDualForm { get; set; }

    public string FormName => IsDualForm ? "dual" : "primal";

    /// <summary>A number as <c>1.5e+02</c>, with so many digits after the point.</summary>
    public static string Scientific(double value, int digits) =>
        (value + 0.0).ToString($"0.{new string('0', digits)}e+00", CultureInfo.InvariantCulture);

    /// <summary>The objective of the minimization that the engine solves, as the user's objective.</summary>
    public string Objective(double value, int digits) => Scientific(InUserSense(value), digits);

    public double InUserSense(double value) => (sense == ObjectiveSense.Maximize) != IsDualForm ? -value : value;

    public void Line(params FormattableString[] parts) =>
        writer.WriteLine(string.Concat(parts.Select(FormattableString.Invariant)).TrimEnd());
}
