namespace SeisBridge.Quality;

/// <summary>How far a result can be trusted, from best to worst.</summary>
public enum Verdict
{
    Good,
    Doubtful,
    Unreliable,
}

/// <summary>The reasons to distrust a result, in plain words. The gravest sets its verdict.</summary>
internal sealed class Doubts
{
    private readonly List<string> reasons = [];

    public Verdict Verdict { get; private set; }

    public IReadOnlyList<string> Reasons => reasons;

    public void Add(Verdict verdict, IEnumerable<string> each)
    {
        foreach (string reason in each)
        {
            Add(verdict, reason);
        }
    }

    public void Add(Verdict verdict, string reason)
    {
        reasons.Insert(verdict > Verdict ? 0 : reasons.Count, reason);
        Verdict = verdict > Verdict ? verdict : Verdict;
    }
}
