using System.CommandLine;
using Farkas.Verifier.Proofs;
using static Farkas.Harness.Commands.HarnessCommand;

namespace Farkas.Harness.Commands;

/// <summary>Judges one answer of any solver.</summary>
internal static class VerifyCommand
{
    public static Command Create(Host host)
    {
        var model = new Argument<string>("MODEL") { Description = "The model file." };
        var answer = new Argument<string>("SOLUTION")
        {
            Description = "Farkas's JSON, MIPLIB's .sol format, or a proof in a .vipr file.",
        };
        var relax = new Option<bool>("--relax") { Description = "Drop integrality." };
        var gap = new Option<double>("--gap")
        {
            Description = "The requested relative gap.",
            DefaultValueFactory = _ => new Expectation().RelativeGap,
        };
        var objective = new Option<double?>("--objective") { Description = "The reference optimum." };
        var status = new Option<ExpectedStatus>("--status") { Description = "The reference status." };
        var allowExec = new Option<bool>("--allow-exec") { Description = "Let a GAMS program start other programs." };
        return Define(
            "verify",
            "Judge a solution of a model, or check a proof about it.",
            [model, answer, relax, gap, objective, status, allowExec],
            parsed =>
            {
                var expected = new Expectation
                {
                    RelativeGap = parsed.GetValue(gap),
                    Objective = parsed.GetValue(objective),
                    Status = parsed.GetValue(status),
                };
                string modelPath = parsed.GetRequiredValue(model),
                    answerPath = parsed.GetRequiredValue(answer);
                if (ModelFile.ExtensionOf(answerPath) == ".vipr")
                {
                    var exact = ModelFile.ReadExactly(modelPath);
                    expected = parsed.GetResult(gap) is { Implicit: false }
                        ? expected
                        : expected with { RelativeGap = 0 };
                    return VerifyProof(host, parsed.GetValue(relax) ? exact.Relax() : exact, answerPath, expected);
                }

                var problem = ModelFile.ExtensionOf(modelPath) == ".gms" ? null : ModelFile.Read(modelPath);
                var (solution, report) = problem is null
                    ? GamsReplay.Judge(
                        modelPath, answerPath, expected, referenceIsFirst: false, folder: ".", parsed.GetValue(relax),
                        parsed.GetValue(allowExec))
                    : Judge.File(parsed.GetValue(relax) ? problem.Relax() : problem, answerPath, expected);
                bool onlyFeasible =
                    report.Verdict is Verdict.Unsolved && solution.SolutionStatus is SolutionStatus.PrimalFeasible;
                host.Say(onlyFeasible ? "Feasible; nothing shows that it is optimal" : report.ToString());
                if (report.Grade is not null)
                {
                    host.Say($"  {"grade",-16} {report.Grounds}");
                }

                (string Name, double? Value)[] figures =
                [
                    ("objective", report.Objective),
                    ("primal residual", report.PrimalResidual),
                ("dual residual", report.DualResidual), ("gap", report.Gap)];
                foreach (var (name, value) in figures.Where(figure => figure.Value is not null))
                {
                    host.Say($"  {name,-16} {Texts.Of(value)}");
                }

                return report.Verdict is Verdict.Verified || (onlyFeasible && expected.Objective is null)
                    ? Passed
                    : Failed;
            });
    }

    /// <summary>A proof passes if it holds and contradicts no reference, even where it leaves a gap.</summary>
    private static int VerifyProof(Host host, Problem problem, string path, Expectation expected)
    {
        var proof = ProofVerifier.Verify(problem, path);
        var report = ExactClaimCheck.Run(problem, ExactClaimCheck.AnswerOf(problem, proof, expected), proof, expected);
        if (proof.Verdict != Verdict.Verified || report.Verdict == Verdict.Wrong)
        {
            host.Say(report.ToString());
            return Failed;
        }

        host.Say(proof.Status == ExpectedStatus.Unknown ? "Verified; the proof leaves a gap" : "Verified");
        (string Name, string? Value)[] facts =
        [
            ("grade", report.Grade is null ? "exact" : report.Grounds),
            ("status", proof.Status == ExpectedStatus.Unknown ? null : proof.Status.ToSymbol()),
            ("objective", proof.Status == ExpectedStatus.Unbounded ? null : proof.Objective?.ToString()),
            ("bound", proof.Bound?.ToString()),
            ("derivations", $"{Texts.Of(proof.Derivations)}, at most {Texts.Of(proof.MostKept)} in memory"),
        ];
        foreach (var (name, value) in facts.Where(fact => fact.Value is not null))
        {
            host.Say($"  {name,-16} {value}");
        }

        return Passed;
    }
}
