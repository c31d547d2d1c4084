using System.Diagnostics;
using System.Globalization;
using Farkas.Modeling;

namespace Farkas.Benchmarks.Shapes;

/// <summary>
/// The command lines of the growth benchmark. A word names a shape or an optimizer, and a number is a size or a
/// moment.
/// </summary>
internal static class ShapeCommands
{
    /// <summary>A shape that takes longer has hung.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    public static int Run(string command, string[] words)
    {
        double[] numbers = [.. words.Where(IsNumber).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        string[] settings = command == "limits" ? [.. words.Where(LimitReport.IsSetting)] : [];
        Shape[] shapes = [.. words.Where(word => !IsNumber(word)).Except(settings).Select(Shape.Named)];
        int[] sizes = numbers.Length == 0 ? Shape.Sizes : [.. numbers.Select(number => (int)number)];
        if (command == "shapes" && (sizes.Length < 2 || sizes.Min() < 100))
        {
            throw new InputException("growth needs two sizes or more, of at least 100");
        }

        bool Passes(Shape shape) => shapes.Length == 0 ? PassesAlone([command, shape.Name, .. words])
            : command == "shapes" ? ShapeReport.Run(shape, sizes)
            : LimitReport.Run(shape, numbers.Length == 0 ? LimitReport.Moments : numbers, settings);
        string[] failed =
            [.. (shapes.Length == 0 ? Shape.All : shapes).Where(shape => !Passes(shape)).Select(shape => shape.Name)];
        if (shapes.Length != 1)
        {
            Console.WriteLine(failed.Length == 0 ? "every shape passed" : $"failed: {string.Join(", ", failed)}");
        }

        return Math.Min(failed.Length, 1);
    }

    private static bool IsNumber(string word) => double.TryParse(word, CultureInfo.InvariantCulture, out _);

    /// <summary>Runs a shape in a process of its own, so that its memory and its failures are its own.</summary>
    private static bool PassesAlone(string[] arguments)
    {
        using var child = Process.Start(Path.Combine(AppContext.BaseDirectory, "Farkas.Benchmarks"), arguments);
        if (!child.WaitForExit(Patience))
        {
            child.Kill();
            return false;
        }

        return child.ExitCode == 0;
    }
}
