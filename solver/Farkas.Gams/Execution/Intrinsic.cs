using static Farkas.Gams.SpecialFunctions;

namespace Farkas.Gams;

/// <summary>A built-in function. Outside its domain it gives NaN, which the evaluator reports.</summary>
internal sealed record Intrinsic(string Name, int LeastArguments, int MostArguments, Func<double[], double>? Pure)
{
    private const int Many = int.MaxValue;

    private static readonly Dictionary<string, Intrinsic> All = new Intrinsic[]
    {
        Of("abs", Math.Abs), Of("sqr", x => x * x), Of("sqrt", Math.Sqrt), Of("exp", Math.Exp),
        Of("log", x => x > 0 ? Math.Log(x) : double.NaN), Of("log10", x => x > 0 ? Math.Log10(x) : double.NaN),
        Of("log2", x => x > 0 ? Math.Log2(x) : double.NaN),
        Of("sin", Math.Sin), Of("cos", Math.Cos), Of("tan", Math.Tan), Of("arcsin", Math.Asin), Of("arccos", Math.Acos),
        Of("arctan", Math.Atan),
        Of("sinh", Math.Sinh), Of("cosh", Math.Cosh), Of("tanh", Math.Tanh), Of("arctan2", Math.Atan2),
        Of("ceil", Math.Ceiling), Of("floor", Math.Floor), Of("trunc", Math.Truncate),
        Of("frac", x => x - Math.Truncate(x)),
        Of("sign", x => x > 0 ? 1 : x < 0 ? -1 : x), Of("mod", (x, y) => x % y),
        Of("div", (x, y) => y == 0 ? double.NaN : x / y),
        Of("power", (x, y) => double.IsInteger(y) ? Arithmetic.WholePower(x, y) : double.NaN),
        Of("rpower", Arithmetic.RealPower), Of("vcpower", Arithmetic.RealPower), Of("cvpower", Arithmetic.RealPower),
        Of("signpower", (x, y) => Math.CopySign(Arithmetic.RealPower(Math.Abs(x), y), x)),
        Of("sigmoid", x => 1 / (1 + Math.Exp(-x))), Of("entropy", x => x == 0 ? 0 : -x * Math.Log(x)),
        Of("errorf", NormalDistribution),
        Of("fact", x => double.IsInteger(x) ? Gamma(x + 1) : double.NaN), Of("gamma", Gamma), Of("loggamma", LogGamma),
        Of("beta", (x, y) => Math.Exp(LogBeta(x, y))), Of("binomial", Binomial),
        new("round", 1, 2, x => Round(x[0], x.Length > 1 ? x[1] : 0)),
        new("min", 1, Many, x => x.Aggregate(Math.Min)), new("max", 1, Many, x => x.Aggregate(Math.Max)),
        new("lsemax", 1, Many, x => SoftMaximum(x, 1)), new("lsemin", 1, Many, x => SoftMaximum(x, -1)),
        new("edist", 1, Many, x => Math.Sqrt(x.Sum(value => value * value))),
        new("poly", 2, Many, x =>
            x[1..].AsEnumerable().Reverse().Aggregate((sum, coefficient) => (sum * x[0]) + coefficient)),
        new("pi", 0, 0, _ => Math.PI),
        new("ifthen", 3, 3, x => x[0] != 0 ? x[1] : x[2]) { SeesSpecialValues = true },
        new("mapval", 1, 1, x => MapValue(x[0])) { SeesSpecialValues = true },
        Of("logit", x => x is > 0 and < 1 ? Math.Log(x / (1 - x)) : double.NaN),
        Of("logbeta", LogBeta), Of("gammareg", RegularizedGamma),
        new("betareg", 3, 3, x => RegularizedBeta(x[0], x[1], x[2])),
        new("lsemaxsc", 2, Many, x => ScaledSoftMaximum(x, 1)), new("lseminsc", 2, Many, x => ScaledSoftMaximum(x, -1)),
        new("centropy", 2, 3, x =>
            x[0] == 0 ? 0 : x[0] * Math.Log((x[0] + x.ElementAtOrDefault(2)) / (x[1] + x.ElementAtOrDefault(2)))),
        Of("bool_and", Operator.And), Of("bool_or", Operator.Or), Of("bool_xor", Operator.Xor),
        Of("bool_imp", Operator.Implies),
        Of("bool_eqv", Operator.Equivalent), new("bool_not", 1, 1, x => x[0] == 0 ? 1 : 0) { SeesSpecialValues = true },
        Of("rel_lt", Operator.Less), Of("rel_le", Operator.LessOrEqual), Of("rel_eq", Operator.Equal),
        Of("rel_ne", Operator.NotEqual), Of("rel_ge", Operator.GreaterOrEqual), Of("rel_gt", Operator.Greater),
        new("jdate", 3, 3, x => Calendar.Date(x[0], x[1], x[2])),
        new("jtime", 3, 3, x => Calendar.Time(x[0], x[1], x[2])),
        OfDate("gyear", date => date.Year), OfDate("gmonth", date => date.Month), OfDate("gday", date => date.Day),
        OfDate("ghour", date => date.Hour), OfDate("gminute", date => date.Minute),
        OfDate("gsecond", date => date.Second),
        OfDate("gmillisec", date => date.Millisecond), OfDate("gleap", date => DateTime.IsLeapYear(date.Year) ? 1 : 0),
        OfDate("gdow", date => date.DayOfWeek == DayOfWeek.Sunday ? 7 : (int)date.DayOfWeek),
    }.Concat(JobFunctions.All).ToDictionary(function => function.Name);

    /// <summary>What it computes if it is not <see cref="Pure"/>.</summary>
    public Func<double[], Job, double>? Volatile { get; init; }

    /// <summary>
    /// Whether it is handed EPS and NA as they are. Other functions see EPS as zero, and give NA for NA.
    /// </summary>
    public bool SeesSpecialValues { get; private init; }

    public static Intrinsic? Find(string name) => All.GetValueOrDefault(name);

    private static Intrinsic Of(string name, Func<double, double> function) => new(name, 1, 1, x => function(x[0]));

    private static Intrinsic Of(string name, Func<double, double, double> function) =>
        new(name, 2, 2, x => function(x[0], x[1]));

    private static Intrinsic Of(string name, Operator kind) =>
        new(name, 2, 2, x => Arithmetic.Relate(kind, x[0], x[1])) { SeesSpecialValues = true };

    private static Intrinsic OfDate(string name, Func<DateTime, double> part) =>
        new(name, 1, 1, x => Calendar.Part(x[0], part));

    /// <summary>sign · log Σ exp(sign · x), with the largest term taken out so that none overflows.</summary>
    private static double SoftMaximum(double[] values, int sign)
    {
        double top = values.Max(value => sign * value);
        return sign
            * (double.IsFinite(top) ? top + Math.Log(values.Sum(value => Math.Exp((sign * value) - top))) : top);
    }

    /// <summary>The first value is the sharpness.</summary>
    private static double ScaledSoftMaximum(double[] values, int sign) => values[0] > 0
        ? SoftMaximum([.. values[1..].Select(value => values[0] * value)], sign) / values[0]
        : double.NaN;

    private static double Round(double x, double decimals)
    {
        double scale = Math.Pow(10, Math.Abs(Math.Truncate(decimals)));
        return decimals < 0 ? Math.Round(x / scale, MidpointRounding.AwayFromZero) * scale
            : double.IsFinite(x * scale) ? Math.Round(x * scale, MidpointRounding.AwayFromZero) / scale
            : x;
    }

    private static double MapValue(double x) =>
        double.IsNaN(x) ? (SpecialValues.IsNotAvailable(x) ? 5 : SpecialValues.AcronymOf(x) is null ? 4 : 10)
            : double.IsInfinity(x) ? (x > 0 ? 6 : 7)
            : double.IsSubnormal(x) ? 8
            : 0;
}
