namespace Farkas.Gams;

/// <summary>
/// GAMS's extended arithmetic in doubles. EPS, a zero that counts as present, is the least positive double. NA and the
/// acronyms are NaNs with their own payloads, which arithmetic carries along; any other NaN is UNDF.
/// </summary>
internal static class SpecialValues
{
    public const double Eps = double.Epsilon;

    private const long NotAvailableBits = 0x7FF8_0000_0000_0001;

    public static double NotAvailable => BitConverter.Int64BitsToDouble(NotAvailableBits);

    public static double Acronym(int index) => BitConverter.Int64BitsToDouble(NotAvailableBits + 1 + index);

    /// <summary>An acronym's index, -1 for NA, and less for UNDF.</summary>
    public static long PayloadOf(double value) => (BitConverter.DoubleToInt64Bits(value) & long.MaxValue) - NotAvailableBits - 1;

    public static bool IsNotAvailable(double value) => double.IsNaN(value) && PayloadOf(value) == -1;

    /// <summary>The number that a value stands for.</summary>
    public static double Plain(double value) => double.IsSubnormal(value) ? 0 : value;

    public static double Multiply(double left, double right) =>
        left == 0 || right == 0 ? 0
        : !double.IsSubnormal(left) && !double.IsSubnormal(right) ? left * right
        : double.IsNaN(left + right) ? left + right
        : Eps;

    public static bool AreEqual(double left, double right) =>
        double.IsNaN(left) && double.IsNaN(right) ? PayloadOf(left) == PayloadOf(right) : Plain(left) == Plain(right);

    /// <summary>The value of a word that spells one, in any letter case.</summary>
    public static double? OfWord(ReadOnlySpan<char> word) => word.Length > 3 ? null : word.ToString().ToLowerInvariant() switch
    {
        "inf" => double.PositiveInfinity,
        "eps" => Eps,
        "na" => NotAvailable,
        "yes" => 1,
        "no" => 0,
        _ => null,
    };
}
