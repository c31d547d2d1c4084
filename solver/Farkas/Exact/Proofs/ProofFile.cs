using Farkas.Exact.Numbers;
using Farkas.Modeling.Formats;

namespace Farkas.Exact.Proofs;

/// <summary>What a proof shows. Values are those of <see cref="RationalModel.Objective"/>.</summary>
/// <param name="Bound">No solution is better. It is plus infinity if there is no solution.</param>
/// <param name="Point">The best solution.</param>
/// <param name="Ray">A direction in which that solution improves without end.</param>
internal sealed record ProofClaim(Rational Bound, RationalVector? Point, RationalVector? Ray);

/// <summary>
/// A VIPR proof on its way to a file. Its claim and its length come before the derivations, so those are streamed to a
/// spool, and follow the head into the file once all is known. With no file, nothing is written.
/// </summary>
internal sealed class ProofFile : IDisposable
{
    private readonly RationalModel model;
    private readonly ObjectiveSense sense;
    private readonly string? path;
    private readonly Spool? spool;
    private readonly ProofText? text;
    private readonly long first;
    private (long Next, long Bytes) kept;

    public ProofFile(RationalModel model, ObjectiveSense sense, string? path)
    {
        (this.model, this.sense, this.path) = (model, sense, path);
        spool = path is null ? null : AtomicFile.OpenSpool(path);
        text = spool is null ? null : new ProofText(spool, IsCompressed);
        Derivations = new Derivations(model, sense, text);
        kept.Next = first = Derivations.Next;
    }

    public Derivations Derivations { get; }

    public long StepCount => kept.Next - first;

    private bool IsCompressed => path?.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ?? false;

    /// <summary>Makes the derivations so far those of the proof, whatever becomes of the later ones.</summary>
    public void Keep()
    {
        text?.Flush();
        kept = (Derivations.Next, spool?.Position ?? 0);
    }

    /// <summary>Drops the derivations since the last <see cref="Keep"/>.</summary>
    public void Rewind()
    {
        text?.Dispose();
        spool?.SetLength(kept.Bytes);
        Derivations.Next = kept.Next;
    }

    public void Write(ProofClaim claim)
    {
        if (path is null || spool is null)
        {
            return;
        }

        Rewind();
        AtomicFile.Write(path, stream =>
        {
            using var head = new ProofText(stream, IsCompressed);
            WriteProblem(head, claim.Ray);
            WriteClaim(head, claim);
            head.Flush();
            spool.Position = 0;
            spool.CopyTo(stream, 1 << 20);
        });
    }

    public void Dispose()
    {
        text?.Dispose();
        spool?.Dispose();
    }

    /// <summary>
    /// A name is one word, so blanks become underscores. A checker then matches the variables by their order.
    /// </summary>
    private static string WordOf(string name) =>
        name.Length == 0 ? "_" : string.Concat(name.Select(letter => letter <= ' ' ? '_' : letter));

    private void WriteForm(ProofText head, IntegerRow row, Rational scale)
    {
        head.Number(row.Length);
        bool isSmall = scale.IsInteger && scale.Numerator.GetBitLength() < 63;
        long divisor = isSmall ? (long)scale.Numerator : 0;
        for (int entry = 0; entry < row.Length; entry++)
        {
            model.Work.Poll();
            head.Number(row.Columns[entry]);
            var coefficient = row.Coefficients[entry];
            _ = divisor == 1 ? head.Number(coefficient)
                : isSmall && coefficient.Bits < 63 ? head.Quotient(coefficient.AsLong, divisor)
                : head.Number(coefficient.Big / scale);
        }

        head.EndLine();
    }

    private void WriteVector(ProofText head, RationalVector vector)
    {
        int[] support = [.. Enumerable.Range(0, model.ColumnCount).Where(column => !vector.Numerators[column].IsZero)];
        byte[] denominator = ProofText.Digits(vector.Denominator);
        head.Number(support.Length);
        foreach (int column in support)
        {
            var (quotient, rest) =
                System.Numerics.BigInteger.DivRem(vector.Numerators[column].Big, vector.Denominator.Big);
            head.Number(column);
            _ = rest.IsZero ? head.Number((Whole)quotient) : head.Fraction(vector.Numerators[column], denominator);
        }

        head.EndLine();
    }

    private void WriteProblem(ProofText head, RationalVector? ray)
    {
        if (ray is not null)
        {
            // The format cannot say that a problem is unbounded, so the ray stands in a comment.
            WriteVector(head.Word("% RAY"u8), ray);
        }

        int count = model.ColumnCount;
        head.Word("VER 1.0\nVAR"u8).Number(count).EndLine();
        for (int column = 0; column < count; column++)
        {
            head.Word(WordOf(model.Problem.VariableName(column))).EndLine();
        }

        int[] integers = [.. Enumerable.Range(0, count).Where(column => model.IsInteger[column])];
        head.Word("INT"u8).Number(integers.Length).EndLine();
        Array.ForEach(integers, column => head.Number(column).EndLine());
        bool maximizes = sense == ObjectiveSense.Maximize;
        head.Word(maximizes ? "OBJ max"u8 : "OBJ min"u8).EndLine();
        WriteForm(head, model.Objective, maximizes ? -model.ObjectiveScale : model.ObjectiveScale);
        head.Word("CON"u8).Number(first).Number(Axioms.Stated(model).Count(stated => stated.Variable < count))
            .EndLine();
        foreach (var (index, (variable, side)) in Axioms.Stated(model).Index())
        {
            model.Work.Poll();
            head.Word([]).Join(variable < count ? 'b' : 'c').Number(index).Word("LEG"u8.Slice(side + 1, 1));
            head.Number(side < 0 ? model.Upper[variable] : model.Lower[variable]);
            if (variable < count)
            {
                head.Number(1).Number(variable).Number(1).EndLine();
            }
            else
            {
                WriteForm(head, model.Rows[variable - count], model.Scales[variable - count]);
            }
        }
    }

    private void WriteClaim(ProofText head, ProofClaim claim)
    {
        var bound = Derivations.Given(claim.Bound);
        var value = Derivations.Given(claim.Point is null ? Rational.Infinity : model.ValueAt(claim.Point));
        _ = claim.Bound == Rational.Infinity
            ? head.Word("RTP infeas"u8)
            : head.Word("RTP range"u8).Number(Rational.Min(bound, value)).Number(Rational.Max(bound, value));
        head.EndLine();
        head.Word("SOL"u8).Number(claim.Point is null ? 0 : 1).EndLine();
        if (claim.Point is not null)
        {
            WriteVector(head.Word("best"u8), claim.Point);
        }

        head.Word("DER"u8).Number(StepCount).EndLine();
    }
}
