early = 1
import _pong
late = 2
func pong() { ret _pong.word }
