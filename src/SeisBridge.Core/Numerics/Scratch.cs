namespace SeisBridge.Numerics;

/// <summary>Aligned memory that never moves, and is kept from one use to the next.</summary>
internal sealed unsafe class Scratch<T>
    where T : unmanaged
{
    private T[] values = [];
    private long capacity = -1;

    public T* Start => Aligned.Start(values);

    /// <summary>Makes room for so many values. What it held may be lost.</summary>
    public T* Reserve(long count)
    {
        if (count > capacity)
        {
            capacity = count + (count / 4);
            values = Aligned.Pinned<T>(checked((int)capacity));
        }

        return Start;
    }

    public T* Zeros(int count)
    {
        new Span<T>(Reserve(count), count).Clear();
        return Start;
    }
}
