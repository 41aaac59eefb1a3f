namespace SeisBridge.Waveform;
internal static class Tune
{
    public static Dictionary<string, double> Values = [];
    public static double Get(string name, double usual) => Values.GetValueOrDefault(name, usual);
    public static void Log(string text) { if (Get("log", 0) > 0) Console.Error.WriteLine($"{Clock.Elapsed.TotalSeconds:F1} {text}"); }
    public static System.Diagnostics.Stopwatch Clock = new();
}
